"""What a fit of the uniform model finds."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import Notice
from fatigue_core.models.contract import Quantity, Solution
from fatigue_core.models.uniform.curve import UniformCurve
from fatigue_core.models.uniform.moments import Levels

_LEAST_LIFE = 6.0
_LEAST_SLOPE = 6.0


@dataclass(frozen=True, eq=False, kw_only=True)
class UniformSolution(Solution):
    curve: UniformCurve
    levels: Levels
    # Whether the levels come from the typed table rather than from the specimens.
    typed: bool

    @property
    def base(self) -> float:
        return float(self.problem.options["base"] or self.problem.series.analysis.reference_cycles)

    @property
    def x_range(self) -> Floats:
        x = self.levels.x if self.typed else self.problem.sample.x
        x = x if len(x) else self.curve.strength(self.curve.cut_off + np.array([2.0, 5.0]), 0.5)
        return np.array([x.min(), x.max()])

    def mean(self, x: Floats) -> Floats:
        return self.curve.cut_off + self.curve.scale(x) * (self.curve.theta + np.euler_gamma)

    def tested_range(self) -> tuple[Floats, Floats] | None:
        if not self.typed:
            return super().tested_range()
        levels = self.levels
        return levels.x, np.append(levels.mean - 2 * levels.deviation, levels.mean + 2 * levels.deviation)

    def conclusions(self) -> list[Notice]:
        if self.tested_range() is None:
            return []
        sample, top = self.problem.sample, self.x_range[1:]
        lives = self.levels.mean if self.typed else sample.y[sample.failed]
        slope = float((self.mean(top) - self.mean(top + 1e-4))[0] / 1e-4)
        faults = []
        if lives.min(initial=9) < _LEAST_LIFE:
            faults.append(tr("lives start at {cycles:2} cycles", cycles=10 ** lives.min()))
        if slope < _LEAST_SLOPE:
            faults.append(tr("the slope falls to {slope:2}", slope=slope))
        if not faults:
            return []
        text = tr(
            "The uniform model is stated for lives above 10⁶ and slopes above 6, and here {faults}. Check the curve "
            "against the points at the upper levels.",
            faults=faults,
        )
        return [Notice("outside_model_range", text)]

    def reading_notices(self, x: float, y: float) -> list[Notice]:
        if x + self.curve.shift > 0:
            return []
        lowest = self.problem.series.level_text(10**-self.curve.shift)
        return [
            Notice(
                "outside_model_range",
                tr("The uniform model says nothing about stresses below {lowest}.", lowest=lowest),
            )
        ]

    def quantities(self) -> list[Quantity]:
        cut_off = 10**self.curve.cut_off if 0 <= self.curve.cut_off < 20 else None
        found = [
            Quantity(tr("Cut-off life"), "life", cut_off, ("m", "c", "gamma")),
            self.quantity_of("m", tr("Exponent m")),
        ]
        if self.problem.options["base"] and abs(x := float(self.curve.strength(math.log10(self.base), 0.5))) < 20:
            found.append(Quantity(tr("Endurance limit at {cycles:brief}", cycles=self.base), "stress", 10**x))
        return found

    def details(self) -> dict[str, Any]:
        curve, y = self.curve, math.log10(self.base)
        scale = curve.c / (y - curve.cut_off) if y > curve.cut_off else None
        probabilities = self.problem.series.analysis.probabilities
        stresses = 10 ** np.minimum(curve.strength(y, np.array(probabilities)), 300)
        return {
            "tau0": curve.cut_off,
            "cutoff_life": 10 ** min(curve.cut_off, 300),
            "base": self.base,
            "A": scale and scale * curve.theta,
            "B": scale,
            "endurance_limit": [
                {"probability": p, "stress": s} for p, s in zip(probabilities, stresses.tolist(), strict=True)
            ],
        }
