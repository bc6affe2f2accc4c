"""The specimens that enter a fit, as arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fatigue_core.data.arrays import Flags, Floats, Indices
from fatigue_core.data.series import Series

_LEVEL_WIDTH = np.log10(1.01)


@dataclass(frozen=True, eq=False)
class Sample:
    """x = log10 stress and y = log10 cycles, sorted so that the order of entry cannot change a result."""

    x: Floats
    y: Floats
    failed: Flags
    modes: tuple[str, ...]
    # Where each specimen stands in its series, and what its `level` column says.
    rows: tuple[int, ...]
    level_names: tuple[str, ...]

    @classmethod
    def of(cls, series: Series) -> "Sample":
        usable = sorted(
            (specimen.stress, specimen.cycles, not specimen.runout, specimen.mode, row, specimen.level)
            for row, specimen in enumerate(series.specimens)
            if not specimen.excluded and not specimen.problem
        )
        stress, cycles, failed, modes, rows, levels = zip(*usable, strict=True) if usable else ((),) * 6
        return cls(np.log10(stress), np.log10(cycles), np.array(failed, dtype=bool), modes, rows, levels)

    def __len__(self) -> int:
        return len(self.x)

    @property
    def failures(self) -> int:
        return int(np.count_nonzero(self.failed))

    @property
    def runouts(self) -> int:
        return len(self) - self.failures

    @cached_property
    def origins(self) -> tuple[str, ...]:
        return tuple(sorted(set(self.modes) - {""}))

    def in_mode(self, mode: str) -> Flags:
        """The failures with this origin; with "", those of unknown origin."""
        return np.asarray(self.failed & np.array([word == mode for word in self.modes], dtype=bool))

    @cached_property
    def level_index(self) -> Indices:
        """Each specimen's nominal level, counted upward: by name if all have one, else stresses within 1 %."""
        if all(self.level_names):
            order = {name: rank for rank, name in enumerate(dict.fromkeys(self.level_names))}
            return np.array([order[name] for name in self.level_names], dtype=np.intp)
        index, level, lowest = [], -1, -np.inf
        for x in self.x.tolist():
            if x - lowest > _LEVEL_WIDTH + 1e-12:
                level, lowest = level + 1, x
            index.append(level)
        return np.array(index, dtype=np.intp)

    @cached_property
    def levels(self) -> Floats:
        """The mean x of each nominal level."""
        return np.asarray(np.bincount(self.level_index, self.x) / np.bincount(self.level_index), dtype=float)

    def count_levels(self, chosen: Flags) -> int:
        return len(set(self.level_index[chosen].tolist()))
