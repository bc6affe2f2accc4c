"""What the evaluation of a welded detail finds. Ranges are in MPa, whatever the series holds."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import Notice
from fatigue_core.estimation.estimates import Interval
from fatigue_core.estimation.families import NORMAL, special
from fatigue_core.estimation.least_squares import regress
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.abilities import NextTest
from fatigue_core.models.contract import Solution
from fatigue_core.models.mean_stress.curve import RatioCurve
from fatigue_core.models.stress_ratio import RATIO
from fatigue_core.models.weld.rules import class_under, deviations_under_mean, range_at_class_life

_ENOUGH = 10
_NEAR_CLASS_LIFE = 1e6
# In log10: the lives over which failures should be spread.
_WANTED_LIVES = np.log10([1e5, 3e5, 1e6, 3e6])


@dataclass(frozen=True)
class FreeSlope:
    value: float
    lower: float
    upper: float


@dataclass(frozen=True, eq=False, kw_only=True)
class WeldSolution(Solution):
    """`problem` holds the failures that count. Of the `whole` one, `ranges` are log10 and those `used` are marked."""

    whole: Problem
    curve: RatioCurve
    log_c: float
    s: float
    ranges: Floats
    used: Flags

    @property
    def slope(self) -> float:
        return float(self.problem.options["slope"])

    @property
    def count(self) -> int:
        return int(self.used.sum())

    @property
    def has_few_tests(self) -> bool:
        return bool(self.free_count) and self.count < _ENOUGH

    @property
    def is_extrapolated(self) -> bool:
        return bool(self.free_count) and bool(self.problem.sample.y.max() < math.log10(_NEAR_CLASS_LIFE))

    @property
    def later(self) -> Flags:
        """The failures past the longest life that counts."""
        return self.whole.sample.failed & ~self.used

    @property
    def _freedom(self) -> int | None:
        return None if "s" in self.problem.fixed else self.count - ("log_c" not in self.problem.fixed)

    @property
    def _behind_mean(self) -> int | None:
        return None if "log_c" in self.problem.fixed else self.count

    @cached_property
    def k(self) -> float:
        return deviations_under_mean(self.problem.options["rule"], self._behind_mean, self._freedom)

    @property
    def mean(self) -> float:
        return range_at_class_life(self.log_c, self.slope)

    @property
    def characteristic(self) -> float:
        return range_at_class_life(self.log_c - self.k * self.s, self.slope)

    @property
    def fatigue_class(self) -> int | None:
        return class_under(self.characteristic)

    @property
    def reaches(self) -> bool | None:
        """The required class, if there is one."""
        required = self.problem.options["class"]
        return None if required is None else bool(self.characteristic >= required)

    @cached_property
    def free_slope(self) -> FreeSlope | None:
        x, y = self.ranges[self.used], self.problem.sample.y
        if len(x) < 3 or np.ptp(x) <= math.log10(1.01):
            return None
        line = regress(x, y)
        width = float(special().stdtrit(len(x) - 2, 0.975)) * line.deviation / math.sqrt(len(x) * x.var())
        return FreeSlope(-line.slope, -line.slope - width, -line.slope + width)

    @property
    def slope_differs(self) -> bool:
        free = self.free_slope
        return free is not None and not free.lower - 1e-9 <= self.slope <= free.upper + 1e-9

    def tested_range(self) -> tuple[Floats, Floats] | None:
        sample = self.problem.sample
        x = self.curve.stress(self.curve.given(sample.inputs).equivalent(sample.x))
        return (x, sample.y) if self.count else None

    def details(self) -> dict[str, Any]:
        return {
            "n": self.count,
            "k": self.k,
            "mean": self.mean,
            "characteristic": self.characteristic,
            "class": self.fatigue_class,
            "required_class": self.problem.options["class"],
            "reaches": self.reaches,
            "free_slope": self.free_slope and vars(self.free_slope),
            "left_out": {"runouts": self.whole.sample.runouts, "later_failures": int(self.later.sum())},
        }

    def intervals(self) -> dict[str, Interval]:
        freedom = self._freedom
        critical = NORMAL.quantile(0.975) if freedom is None else special().stdtrit(freedom, 0.975)
        width = float(critical) * self.s / math.sqrt(self.count)
        intervals: dict[str, Interval] = {"log_c": (self.log_c - width, self.log_c + width)}
        if freedom:
            low, high = (self.s * math.sqrt(freedom / special().chdtri(freedom, p)) for p in (0.025, 0.975))
            intervals["s"] = low, high
        return intervals

    def formula_bound(self, method: str, probability: float, confidence: float) -> Callable[[Floats], Floats] | None:
        """The exact tolerance limit for a known slope."""
        error, z = 1 / math.sqrt(self._behind_mean or 1e6), -float(NORMAL.quantile(probability))
        if self._freedom is None:
            factor = z + error * float(NORMAL.quantile(confidence))
        else:
            factor = error * float(special().nctdtrit(self._freedom, z / error, confidence))
        return lambda x: self.curve.life(x, 0.5) - factor * self.s

    def next_tests(self, aim: str) -> list[NextTest]:
        lives, longest = self.problem.sample.y, self.problem.options["longest"]
        wanted = _WANTED_LIVES - max(_WANTED_LIVES[-1] + 0.5 - math.log10(longest), 0)
        near = (np.abs(lives - wanted[:, None]) < 0.26).sum(axis=1)
        return [
            NextTest(
                float(f"{10 ** float(self.curve.strength(y, 0.5)):.3g}"),
                tr(
                    "Only failures up to {longest:brief} cycles count, and few lie near {cycles:1} cycles.",
                    longest=longest,
                    cycles=10**y,
                ),
            )
            for y in wanted[np.argsort(near, kind="stable")].tolist()
        ]

    def conclusions(self) -> list[Notice]:
        return [*self._slope_notices(), *self._few_tests(), *self._short_lives(), *self._left_out(), *self._ratios()]

    def _slope_notices(self) -> list[Notice]:
        if (free := self.free_slope) is None:
            text = tr("The failures are on one level, so they cannot check the fixed slope. Test at another range too.")
            return [Notice("slope_unchecked", text)] if self.count else []
        text = tr(
            "The tests have a slope of {free} ({low} to {high}), which speaks against the fixed {slope:brief}. The "
            "class then depends on the lives that were tested. Check that this slope suits the detail.",
            free=free.value,
            low=free.lower,
            high=free.upper,
            slope=self.slope,
        )
        return [Notice("slope_differs", text)] if self.slope_differs else []

    def _few_tests(self) -> list[Notice]:
        text = tr(
            "The class rests on {count} failures, and the rules expect {enough} or more. More would also bring the "
            "characteristic range nearer the mean.",
            count=self.count,
            enough=_ENOUGH,
        )
        return [Notice("few_tests", text)] if self.has_few_tests else []

    def _short_lives(self) -> list[Notice]:
        text = tr(
            "No counted failure reaches {cycles:brief} cycles, so the class rests on the fixed slope alone, and is too "
            "high if the true one is steeper. Test at lower ranges too.",
            cycles=_NEAR_CLASS_LIFE,
        )
        return [Notice("class_extrapolated", text)] if self.is_extrapolated else []

    def _left_out(self) -> list[Notice]:
        problem, sample, sentences = self.whole, self.whole.sample, []
        if sample.runouts:
            sentences.append(
                trn(
                    "The rule leaves out {count} run-out: {names}.",
                    "The rule leaves out {count} run-outs: {names}.",
                    sample.runouts,
                    names=problem.names(~sample.failed),
                )
            )
        if self.later.any():
            sentences.append(
                trn(
                    "The rule leaves out {count} failure after {cycles:brief} cycles: {names}.",
                    "The rule leaves out {count} failures after {cycles:brief} cycles: {names}.",
                    int(self.later.sum()),
                    cycles=problem.options["longest"],
                    names=problem.names(self.later),
                )
            )
        return [Notice("left_out_by_rule", joined(sentences), warning=False)] if sentences else []

    def _ratios(self) -> list[Notice]:
        ratios = self.problem.sample.inputs[RATIO.name]
        ratios = ratios[np.isfinite(ratios)]
        if not len(ratios) or np.ptp(ratios) < 0.1:
            return []
        text = tr(
            "The stress ratio runs from {low:brief 2} to {high:brief 2}, and only the ranges count. That suits welds "
            "with high residual stress; evaluate others ratio by ratio.",
            low=float(ratios.min()),
            high=float(ratios.max()),
        )
        return [Notice("ratios_pooled", text)]
