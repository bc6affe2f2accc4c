"""Everything that a model is given to fit."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fatigue_core.estimation.optimiser import Checkpoint, carry_on
from fatigue_core.sample import Sample
from fatigue_core.series import Series


@dataclass(frozen=True, eq=False)
class Problem:
    """`options` holds every option of the model, parsed; `fixed` holds checked values of its parameters."""

    series: Series
    sample: Sample
    options: Mapping[str, Any]
    fixed: Mapping[str, float]
    checkpoint: Checkpoint = carry_on

    def free(self, names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name for name in names if name not in self.fixed)
