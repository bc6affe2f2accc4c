"""The strain-life constants, and what follows from them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import tr
from fatigue_core.estimation.estimates import Interval
from fatigue_core.models.contract import Quantity, Solution
from fatigue_core.models.strain_life.loops import Loops

ELASTIC, PLASTIC, CYCLIC = ("sigma_f", "b"), ("eps_f", "c"), ("K", "n")


@dataclass(frozen=True, eq=False, kw_only=True)
class StrainLifeSolution(Solution):
    """`curve` is over the total strain in %. Strains from the constants are fractions, and NaN without those."""

    loops: Loops
    confidence_intervals: Mapping[str, Interval]

    def constant(self, name: str) -> float:
        value = self.parameters[name].value
        return math.nan if value is None else value

    @property
    def free_count(self) -> int:
        """With a likelihood, that of the curve on total strain, to which it belongs."""
        return self.ml_fit.likelihood.region.size if self.ml_fit else super().free_count

    def elastic_strain(self, reversals: Floats) -> Floats:
        return self.constant("sigma_f") / self.loops.modulus * reversals ** self.constant("b")

    def plastic_strain(self, reversals: Floats) -> Floats:
        return self.constant("eps_f") * reversals ** self.constant("c")

    def strain_at(self, stress: Floats, coefficient: float, exponent: float) -> Floats:
        """By Ramberg and Osgood."""
        with np.errstate(over="ignore"):
            return np.asarray(stress / self.loops.modulus + (stress / coefficient) ** (1 / exponent))

    @property
    def transition_reversals(self) -> float | None:
        """Where the elastic strain overtakes the plastic one."""
        if not (apart := self.constant("b") - self.constant("c")) > 0:
            return None
        exponent = math.log10(self.constant("eps_f") * self.loops.modulus / self.constant("sigma_f")) / apart
        return 10**exponent if abs(exponent) < 30 else None

    @property
    def compatible(self) -> tuple[float, float] | None:
        """K and n as they follow from the other four."""
        n = self.constant("b") / self.constant("c")
        return (self.constant("sigma_f") / self.constant("eps_f") ** n, n) if n < 5 else None

    def quantities(self) -> list[Quantity]:
        cycles = self.transition_reversals and self.transition_reversals / 2
        return [Quantity(tr("Transition life"), "life", cycles, (*ELASTIC, *PLASTIC))]

    def intervals(self) -> Mapping[str, Interval]:
        return self.confidence_intervals

    def details(self) -> dict[str, Any]:
        reversals = self.transition_reversals
        return {
            "E": self.loops.modulus,
            "stress_unit": self.problem.entered.unit if self.problem.entered else None,
            "transition_life": reversals and reversals / 2,
            "transition_reversals": reversals,
            "compatible": self.compatible and dict(zip(CYCLIC, self.compatible, strict=True)),
            "plastic_strains": int(self.loops.yielding.sum()),
        }
