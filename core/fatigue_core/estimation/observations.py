"""Data as a likelihood takes them: many sets at once, such as the samples of a bootstrap."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Flags, Floats, Indices
from fatigue_core.data.sample import Sample

# Any other kind is a failure at y, named by its mode or "" for an unknown one. Modes are in lower case.
SURVIVED = "SURVIVED"
FAILED_BY = "FAILED BY"


@dataclass(frozen=True, eq=False)
class Observations:
    """Arrays are [set, place]. A place holds the same kind of outcome in every set; weight 0 leaves it empty."""

    x: Floats
    y: Floats
    weight: Floats
    kinds: tuple[str, ...]

    @classmethod
    def of(cls, sample: Sample, modes: Sequence[str]) -> "Observations":
        kinds = tuple(mode if failed else SURVIVED for mode, failed in zip(modes, sample.failed.tolist(), strict=True))
        return cls(sample.x[None], sample.y[None], np.ones((1, len(sample))), kinds)

    @classmethod
    def sorted_by_kind(cls, x: Floats, y: Floats, kind: Indices, names: Sequence[str]) -> "Observations":
        """From campaigns [set, specimen] at the stresses x, where `kind` indexes `names`."""
        columns, weights, kinds = [], [], []
        for code, name in enumerate(names):
            chosen = kind == code
            places = int(chosen.sum(axis=1).max())
            columns.append(np.argsort(~chosen, axis=1, kind="stable")[:, :places])
            weights.append(np.take_along_axis(chosen, columns[-1], axis=1))
            kinds += [name] * places
        column = np.hstack(columns)
        return cls(x[column], np.take_along_axis(y, column, axis=1), np.hstack(weights).astype(float), tuple(kinds))

    def __len__(self) -> int:
        return len(self.x)

    def of_kind(self, kind: str) -> Flags:
        return np.array([each == kind for each in self.kinds], dtype=bool)

    def taken(self, sets: Indices) -> "Observations":
        """These sets. A single set stands for all."""
        return self if len(self) == 1 else Observations(self.x[sets], self.y[sets], self.weight[sets], self.kinds)
