"""Data as a likelihood takes them: many sets at once, such as the samples of a bootstrap."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fatigue_core.data.arrays import Flags, Floats, Indices
from fatigue_core.data.sample import Inputs, Sample, each_input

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
    inputs: Inputs = field(default_factory=dict)

    @classmethod
    def of(cls, sample: Sample, modes: Sequence[str]) -> "Observations":
        kinds = tuple(mode if failed else SURVIVED for mode, failed in zip(modes, sample.failed.tolist(), strict=True))
        return cls(sample.x, sample.y, np.ones(len(sample)), kinds, sample.inputs)._each(lambda values: values[None])

    @classmethod
    def singly(cls, x: Floats, y: Floats, kind: str, inputs: Inputs) -> "Observations":
        """Imagined specimens, each a set of its own."""
        return cls(x, y, np.ones(len(x)), (kind,), inputs)._each(lambda values: values[:, None])

    @classmethod
    def sorted_by_kind(
        cls, x: Floats, y: Floats, kind: Indices, names: Sequence[str], inputs: Inputs
    ) -> "Observations":
        """From campaigns [set, specimen], where `kind` indexes `names`."""
        places = [int((kind == code).sum(axis=1).max()) for code in range(len(names))]
        order = np.hstack([np.argsort(kind != code, axis=1, kind="stable")[:, :n] for code, n in enumerate(places)])
        weight = np.take_along_axis(kind, order, axis=1) == np.repeat(np.arange(len(names)), places)
        ordered = cls(x, y, y, tuple(np.repeat(names, places).tolist()), inputs)
        return replace(ordered._each(lambda values: np.take_along_axis(values, order, axis=1)), weight=weight * 1.0)

    def _each(self, change: Callable[[Floats], Floats]) -> "Observations":
        return Observations(
            change(self.x), change(self.y), change(self.weight), self.kinds, each_input(self.inputs, change)
        )

    def __len__(self) -> int:
        return len(self.x)

    def of_kind(self, kind: str) -> Flags:
        return np.array([each == kind for each in self.kinds], dtype=bool)

    def taken(self, sets: Indices) -> "Observations":
        """These sets. A single set stands for all."""
        return self if len(self) == 1 else self._each(lambda values: values[sets])

    def repeated(self, count: int) -> "Observations":
        return self._each(lambda values: np.tile(values, (count, 1)))

    def thinned(self, every: int) -> "Observations":
        return replace(self._each(lambda values: values[:, ::every]), kinds=self.kinds[::every])
