"""A curve over the equivalent amplitude, read at a stress ratio."""

from dataclasses import dataclass, replace

import numpy as np

from fatigue_core.data.arrays import Floats, Indices, Numbers
from fatigue_core.data.sample import Inputs
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.structure import StructureCurve
from fatigue_core.models.mean_stress.forms import Form
from fatigue_core.models.stress_ratio import RATIO


@dataclass(frozen=True, eq=False)
class RatioCurve(LifeCurve):
    at_reversed: StructureCurve
    form: Form
    value: float
    ratio: Numbers

    def at(self, ratio: Numbers) -> "RatioCurve":
        return replace(self, ratio=ratio)

    def given(self, inputs: Inputs) -> "RatioCurve":
        ratio = inputs.get(RATIO.name, np.nan)
        return self.at(np.where(np.isnan(ratio), self.ratio, ratio))

    def equivalent(self, x: Numbers) -> Floats:
        return self.form.equivalent(x, self.ratio, self.value)

    def stress(self, equivalent: Numbers) -> Floats:
        return self.form.stress(equivalent, self.ratio, self.value)

    def probability(self, x: Numbers, y: Numbers) -> Floats:
        return self.at_reversed.probability(self.equivalent(x), y)

    def life(self, x: Numbers, probability: Numbers) -> Floats:
        return self.at_reversed.life(self.equivalent(x), probability)

    def strength(self, y: Numbers, probability: Numbers) -> Floats:
        return self.stress(self.at_reversed.strength(y, probability))

    def stress_grid(self) -> Floats:
        return self.stress(self.at_reversed.stress_grid())

    def is_at_threshold(self, x: float) -> bool:
        return self.at_reversed.is_at_threshold(float(self.equivalent(x)))

    def draw(self, x: Floats, random: np.random.Generator) -> tuple[Floats, Indices]:
        return self.at_reversed.draw(self.equivalent(x), random)
