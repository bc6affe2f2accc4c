"""The specimens that enter a fit, as arrays."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

import numpy as np

from fatigue_core.data.arrays import Flags, Floats, Indices
from fatigue_core.data.notices import Notice
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen

_LEVEL_WIDTH = np.log10(1.01)


# Further inputs by name. NaN stands for one that is not given: then the curves hold as they are drawn.
Inputs = Mapping[str, Floats]


@dataclass(frozen=True)
class Input:
    """A number besides the stress that a model needs of each specimen.

    A setting, such as the stress ratio, is chosen at the rig and must be known. Any other is measured, and may be
    missing.
    """

    name: str
    label: str
    read: Callable[[Specimen, Series], float | None]
    is_setting: bool = True
    # Says why these rows have no value, where there is more to say than that it is missing.
    explain: Callable[[Series, list[int]], list[Notice]] | None = None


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
    inputs: Inputs = field(default_factory=dict)

    @classmethod
    def of(cls, series: Series, inputs: Sequence[Input] = ()) -> "Sample":
        usable = sorted(
            (each.stress, each.cycles, not each.runout, each.mode, _read(inputs, each, series), row, each.level)
            for row, each in enumerate(series.specimens)
            if not each.excluded and not each.problem and not (inputs and missing_settings(inputs, each, series))
        )
        stress, cycles, failed, modes, values, rows, levels = zip(*usable, strict=True) if usable else ((),) * 7
        table = {each.name: np.array([row[at] for row in values], dtype=float) for at, each in enumerate(inputs)}
        known = {name: np.where(np.isinf(column), np.nan, column) for name, column in table.items()}
        return cls(np.log10(stress), np.log10(cycles), np.array(failed, dtype=bool), modes, rows, levels, known)

    def taken(self, chosen: Flags) -> "Sample":
        modes, levels = tuple(compress(self.modes, chosen)), tuple(compress(self.level_names, chosen))
        rows = tuple(compress(self.rows, chosen))
        inputs = each_input(self.inputs, lambda values: values[chosen])
        return Sample(self.x[chosen], self.y[chosen], self.failed[chosen], modes, rows, levels, inputs)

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


def _read(inputs: Sequence[Input], specimen: Specimen, series: Series) -> list[float]:
    """Infinite where missing, since NaN cannot be sorted."""
    return [np.inf if (value := each.read(specimen, series)) is None else value for each in inputs]


def missing_settings(inputs: Sequence[Input], specimen: Specimen, series: Series) -> list[Input]:
    return [each for each in inputs if each.is_setting and each.read(specimen, series) is None]


def each_input(inputs: Inputs, change: Callable[[Floats], Floats]) -> Inputs:
    return {name: change(values) for name, values in inputs.items()}
