"""Everything that a model is given to fit."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fatigue_core.data.arrays import Flags
from fatigue_core.data.messages import listed
from fatigue_core.data.progress import Checkpoint, no_checkpoint
from fatigue_core.data.sample import Sample
from fatigue_core.data.series import Series


@dataclass(frozen=True, eq=False)
class Problem:
    """`options` holds every option of the model, parsed; `fixed` holds checked values of its parameters."""

    series: Series
    sample: Sample
    options: Mapping[str, Any]
    fixed: Mapping[str, float]
    checkpoint: Checkpoint = no_checkpoint
    # One of many fits in a bootstrap, of which only the parameters and the curve are wanted.
    is_refit: bool = False
    # The series as it was entered, where the model has put another quantity in the place of the stress.
    entered: Series | None = None

    def free(self, names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name for name in names if name not in self.fixed)

    def names(self, chosen: Flags) -> str:
        """These specimens of the sample, listed for a message."""
        rows = sorted(row for row, flag in zip(self.sample.rows, chosen, strict=True) if flag)
        return listed([self.series.label_of(row) for row in rows])
