"""The stresses that a rig can be set to, and plain rules for when there is no likelihood to ask."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.sample import Sample
from fatigue_core.data.series import Plan, Series
from fatigue_core.models.abilities import NextTest


@dataclass(frozen=True)
class Rig:
    plan: Plan

    def __post_init__(self) -> None:
        plan = self.plan
        if min(plan.lowest, plan.highest, plan.step) < 0 or 0 < plan.highest < plan.lowest:
            raise InputError(
                tr("The lowest stress lies above the highest, or a limit is negative. Correct the limits.")
            )

    def setting(self, stress: float) -> float:
        """The nearest allowed one. Without a given step, steps are round and under 1 %."""
        lowest, highest = self.plan.lowest, self.plan.highest or math.inf
        stress = min(max(stress, lowest), highest)
        decade = 10 ** math.floor(math.log10(stress / 100))
        step = self.plan.step or decade * max(digit for digit in (1, 2, 5) if digit * decade <= 1.0001 * stress / 100)
        near = (round(stress / step) + side for side in (0, -1, 1))
        return next(
            (
                float(f"{count * step:.10g}")
                for count in near
                if count > 0 and lowest <= count * step * (1 + 1e-12) and count * step <= highest * (1 + 1e-12)
            ),
            stress,
        )

    def allows(self, stress: float) -> bool:
        return self.plan.lowest <= stress <= (self.plan.highest or math.inf)

    def candidates(self, tested: Floats) -> Floats:
        """Unless told otherwise: no higher than has been tested, and up to a tenth lower."""
        low, high = self.plan.lowest or 0.9 * tested.min(), self.plan.highest or tested.max()
        if self.plan.step > high:
            raise InputError(tr("The rig's step is larger than any stress tested or allowed. Correct the step."))
        return np.unique([self.setting(stress) for stress in np.geomspace(low, high, 64).tolist()])


def plain_rule(series: Series, limit: float) -> NextTest | None:
    """Get failures first, then go down until tests run out, then fill the widest gap."""
    sample, plan = Sample.of(series), series.plan
    if not len(sample):
        start = plan.lowest + 0.75 * (plan.highest - plan.lowest)
        return NextTest(start, tr("start high in the range, where a failure comes soon")) if plan.highest else None
    low, high = 10 ** sample.levels[[0, -1]]
    if not sample.failures and Rig(plan).allows(1.02 * high):
        return NextTest(1.15 * high, tr("go up by 15 %, as nothing has failed yet"))
    if not sample.runouts and sample.y.max() < math.log10(limit) and Rig(plan).allows(0.98 * low):
        return NextTest(0.9 * low, tr("go down by 10 %, as nothing has run out yet"))
    if sample.count_levels(sample.failed) < 2 and Rig(plan).allows(1.02 * high):
        return NextTest(1.1 * high, tr("go up by 10 %, as a slope needs failures on two levels"))
    if len(sample.levels) < 2:
        return NextTest(high, tr("repeat the level, as the limits allow no other"))
    # A gap under the run-outs would only bring more of them.
    levels = sample.levels[max(int(sample.level_index[sample.failed].min(initial=len(sample.levels) - 1)) - 1, 0) :]
    widest = int(np.diff(levels).argmax())
    return NextTest(10 ** float(levels[widest : widest + 2].mean()), tr("fill the widest gap between the levels"))
