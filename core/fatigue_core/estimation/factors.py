"""The building blocks of most models: a life line, a stress threshold and a constant share.

Each is a standard variable z = (t − location)/scale, where t is log life for a line, log stress for a threshold
and zero for a share. The optimiser sees them as slots of θ: the location, a slope if there is one, and ln scale,
with stress centred and scaled by a `Scaling`. That makes a fit independent of the unit.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import ClassVar

import numpy as np

from fatigue_core.data.arrays import Floats, Numbers
from fatigue_core.data.messages import tr
from fatigue_core.estimation.families import NORMAL, WEIBULL_ABOUT_MEDIAN, Family
from fatigue_core.estimation.region import Constraint, between

Values = Mapping[str, float]

LIFE_SCATTER_RANGE = (0.02, 5.0)
STRENGTH_SCATTER_RANGE = (0.001, 1.0)
# How far outside the tested stresses a threshold may lie, in decades.
THRESHOLD_REACH = 1.0
_STEEPEST = 500.0
_VANISHED = tr("One of the two populations has all but vanished. A single line describes these data.")


@dataclass(frozen=True)
class Scaling:
    centre: float
    spread: float
    lowest: float
    highest: float

    @classmethod
    def of(cls, x: Floats) -> "Scaling":
        lowest, highest = float(x.min()), float(x.max())
        return cls((lowest + highest) / 2, max((highest - lowest) / 2, 0.005), lowest, highest)

    def scaled(self, x: Numbers) -> Floats:
        return np.asarray((x - self.centre) / self.spread)


@dataclass(frozen=True)
class Factor(ABC):
    """`names` are its parameters, and `label` is what messages call it. Slots count from the factor's first."""

    names: tuple[str, ...]
    label: str
    family: Family = NORMAL
    slots: ClassVar[int] = 2

    @abstractmethod
    def z(self, values: Values, x: Numbers, y: Numbers) -> Floats: ...

    @abstractmethod
    def argument(self, scaled_x: Floats, y: Floats) -> Floats:
        """t, in the optimiser's scale."""

    @abstractmethod
    def values(self, slots: Floats, scaling: Scaling) -> dict[str, float]: ...

    @abstractmethod
    def equalities(self, fixed: Values, scaling: Scaling) -> list[Constraint]: ...

    @abstractmethod
    def limits(self, scaling: Scaling) -> list[Constraint]: ...

    def flat_parameters(self, errors: Floats, slots: Floats) -> tuple[str, ...]:
        """The parameters whose standard errors, slot by slot, show that the data say nothing about them."""
        return tuple(name for name, error in zip(self.names, errors, strict=False) if error > 20)

    def advice(self) -> str:
        """The sentence for parameters that the data do not determine."""
        return tr(
            "The data do not determine the {label}. Test more specimens, or fix its parameters.", label=self.label
        )


# Every fit asks for these, and few need them.
@cache
def _line_reasons(line: str) -> tuple[str, ...]:
    return (
        tr(
            "The {line} is almost level, so the data do not give its slope. Test failures over a wider range of "
            "stress, or fix the slope.",
            line=line,
        ),
        tr(
            "Life on the {line} does not fall as stress rises, so its slope is held at the limit. Check these results, "
            "test a wider range of stress, or fix the slope.",
            line=line,
        ),
        tr(
            "The failures lie almost exactly on the {line}, so its scatter is at the smallest value allowed and the "
            "curves are too close together to design with. Test more specimens, or fix the scatter.",
            line=line,
        ),
        tr(
            "Lives scatter so widely about the {line} that its scatter is at the largest value allowed. Check the "
            "results, or try a model with a fatigue limit.",
            line=line,
        ),
    )


@cache
def _threshold_reasons(threshold: str) -> tuple[str, ...]:
    return (
        tr(
            "The {threshold} lies far below the tested stresses, so its value means little. Test below them.",
            threshold=threshold,
        ),
        tr(
            "The {threshold} lies far above the tested stresses, so its value means little. Test above them.",
            threshold=threshold,
        ),
        tr(
            "The scatter of the {threshold} is at the smallest value allowed, so the curves are too close together "
            "there. Test on more levels near it, or fix the scatter.",
            threshold=threshold,
        ),
        tr(
            "The {threshold} is so blurred that its scatter is at the largest value allowed: the data show no such "
            "stress. Try a simpler model.",
            threshold=threshold,
        ),
    )


@dataclass(frozen=True)
class Line(Factor):
    """y = a + b·x + sigma·ε, with `names` = (a, b, sigma)."""

    scatter_range: tuple[float, float] = LIFE_SCATTER_RANGE
    # The range of −b.
    slope_range: tuple[float, float] = (0.0, _STEEPEST)
    slots: ClassVar[int] = 3

    def coefficients(self, values: Values) -> tuple[float, float, float]:
        a, b, sigma = (values[name] for name in self.names)
        return a, b, sigma

    def z(self, values: Values, x: Numbers, y: Numbers) -> Floats:
        a, b, sigma = self.coefficients(values)
        return np.asarray((y - a - b * x) / sigma)

    def argument(self, scaled_x: Floats, y: Floats) -> Floats:
        return y

    def values(self, slots: Floats, scaling: Scaling) -> dict[str, float]:
        location, slope, log_scale = slots.tolist()
        b = slope / scaling.spread
        b = 0.0 if abs(b) < 1e-9 else b
        return dict(zip(self.names, (location - b * scaling.centre, b, math.exp(log_scale)), strict=True))

    def equalities(self, fixed: Values, scaling: Scaling) -> list[Constraint]:
        a, b, sigma = (fixed.get(name) for name in self.names)
        equalities = [] if a is None else [Constraint({0: 1, 1: -scaling.centre / scaling.spread}, a)]
        equalities += [] if b is None else [Constraint({1: 1}, b * scaling.spread)]
        return equalities + ([] if sigma is None else [Constraint({2: 1}, math.log(sigma))])

    def limits(self, scaling: Scaling) -> list[Constraint]:
        least, most = self.slope_range
        level, rises, narrow, wide = _line_reasons(self.label)
        slope = between(1, -most * scaling.spread, -least * scaling.spread, self.names[1], level, rises)
        low, high = map(math.log, self.scatter_range)
        return slope + between(2, low, high, self.names[2], narrow, wide)

    def flat_parameters(self, errors: Floats, slots: Floats) -> tuple[str, ...]:
        a, b, sigma = self.names
        no_slope = errors[1] > 10 * max(1.0, abs(slots[1]))
        return (a,) * bool(no_slope or errors[0] > 20) + (b,) * bool(no_slope) + (sigma,) * bool(errors[2] > 20)

    def advice(self) -> str:
        return tr(
            "The data do not determine the {label} away from its own failures, so the curve is a guess there. Obtain "
            "such failures on another stress level, or fix the slope.",
            label=self.label,
        )


@dataclass(frozen=True)
class PowerLine(Line):
    """A Weibull line written as median life = (sf/S)^k with shape m; `names` = (sf, k, m)."""

    family: Family = WEIBULL_ABOUT_MEDIAN
    # As k goes to zero, sf grows without bound.
    slope_range: tuple[float, float] = (0.1, _STEEPEST)

    def coefficients(self, values: Values) -> tuple[float, float, float]:
        sf, k, m = (values[name] for name in self.names)
        return k * math.log10(sf), -k, 1 / (m * math.log(10))

    def values(self, slots: Floats, scaling: Scaling) -> dict[str, float]:
        a, b, sigma = super().values(slots, scaling).values()
        sf = 10 ** min(-a / b, 300)
        return dict(zip(self.names, (sf, -b, 1 / (sigma * math.log(10))), strict=True))

    def equalities(self, fixed: Values, scaling: Scaling) -> list[Constraint]:
        sf, k, m = (fixed.get(name) for name in self.names)
        equalities = [] if sf is None else [Constraint({0: 1, 1: float(scaling.scaled(math.log10(sf)))}, 0)]
        equalities += [] if k is None else [Constraint({1: 1}, -k * scaling.spread)]
        return equalities + ([] if m is None else [Constraint({2: 1}, -math.log(m * math.log(10)))])


@dataclass(frozen=True)
class Threshold(Factor):
    """A stress that differs from specimen to specimen, normal in log10; `names` = (mu, sigma)."""

    def z(self, values: Values, x: Numbers, y: Numbers) -> Floats:
        return np.asarray((x - values[self.names[0]]) / values[self.names[1]])

    def argument(self, scaled_x: Floats, y: Floats) -> Floats:
        return scaled_x

    def values(self, slots: Floats, scaling: Scaling) -> dict[str, float]:
        location, log_scale = slots.tolist()
        mu, sigma = self.names
        return {mu: scaling.centre + location * scaling.spread, sigma: math.exp(log_scale) * scaling.spread}

    @staticmethod
    def slots_of(mu: float, sigma: float, scaling: Scaling) -> tuple[float, float]:
        return (mu - scaling.centre) / scaling.spread, math.log(sigma / scaling.spread)

    def equalities(self, fixed: Values, scaling: Scaling) -> list[Constraint]:
        slots = self.slots_of(fixed.get(self.names[0], 0.0), fixed.get(self.names[1], 1.0), scaling)
        return [Constraint({slot: 1}, slots[slot]) for slot, name in enumerate(self.names) if name in fixed]

    def limits(self, scaling: Scaling) -> list[Constraint]:
        low = self.slots_of(scaling.lowest - THRESHOLD_REACH, STRENGTH_SCATTER_RANGE[0], scaling)
        high = self.slots_of(scaling.highest + THRESHOLD_REACH, STRENGTH_SCATTER_RANGE[1], scaling)
        below, above, sharp, blurred = _threshold_reasons(self.label)
        mu, sigma = self.names
        return between(0, low[0], high[0], mu, below, above) + between(1, low[1], high[1], sigma, sharp, blurred)


@dataclass(frozen=True)
class Share(Factor):
    """A probability that does not depend on stress; `names` = (share,). Its scale slot is always pinned."""

    def z(self, values: Values, x: Numbers, y: Numbers) -> Floats:
        return np.full(np.shape(x), self.family.quantile(values[self.names[0]]))

    def argument(self, scaled_x: Floats, y: Floats) -> Floats:
        return np.zeros_like(y)

    def values(self, slots: Floats, scaling: Scaling) -> dict[str, float]:
        return {self.names[0]: float(self.family.cdf(-slots[0]))}

    def equalities(self, fixed: Values, scaling: Scaling) -> list[Constraint]:
        share = fixed.get(self.names[0])
        equalities = [] if share is None else [Constraint({0: 1}, -float(self.family.quantile(share)))]
        return [*equalities, Constraint({1: 1}, 0)]

    def limits(self, scaling: Scaling) -> list[Constraint]:
        return between(0, -3, 3, self.names[0], _VANISHED)
