"""A model as sums of products of factors, and the life distribution that follows from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from itertools import accumulate

import numpy as np

from fatigue_core.data.arrays import Floats, Indices, Numbers
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.factors import Factor, Line, Threshold, Values


class Term(Enum):
    """How a factor enters a product."""

    DENSITY = "f"
    CDF = "F"
    SURVIVAL = "1 − F"


# One way for a test to end: the product of these terms, by index of factor.
Path = Mapping[int, Term]


@dataclass(frozen=True, eq=False)
class Structure:
    """A failure contributes the path of its mode, or the sum over all modes if that is unknown.
    A run-out contributes the sum of the survival paths."""

    factors: tuple[Factor, ...]
    failure_paths: Mapping[str, Path]
    survival_paths: tuple[Path, ...]

    @cached_property
    def spans(self) -> tuple[slice, ...]:
        """Each factor's slots in θ."""
        ends = list(accumulate(factor.slots for factor in self.factors))
        return tuple(slice(end - factor.slots, end) for factor, end in zip(self.factors, ends, strict=True))

    @cached_property
    def failed_by_paths(self) -> tuple[Path, ...]:
        """Products that add up to F: each mode's line has been passed, and none of the earlier modes' lines has."""
        paths: list[Path] = []
        later = {index for path in self.failure_paths.values() for index in path if path[index] is Term.DENSITY}
        for path in self.failure_paths.values():
            (own,) = (index for index, term in path.items() if term is Term.DENSITY)
            paths.append({index: term for index, term in path.items() if index not in later} | {own: Term.CDF})
            later.discard(own)
        return tuple(paths)

    @property
    def size(self) -> int:
        return sum(factor.slots for factor in self.factors)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for factor in self.factors for name in factor.names)


def single_line(line: Line) -> Structure:
    return Structure((line,), {"": {0: Term.DENSITY}}, ({0: Term.SURVIVAL},))


class LineCurve(LifeCurve):
    """One line on its own, with its quantiles in closed form."""

    def __init__(self, line: Line, values: Values) -> None:
        self._family = line.family
        self.a, self.b, self.sigma = line.coefficients(values)

    def probability(self, x: Numbers, y: Numbers) -> Floats:
        return self._family.cdf((y - self.a - self.b * x) / self.sigma)

    def stress_grid(self) -> Floats:
        return np.zeros(0) if self.b >= 0 else np.linspace(30 - self.a, -10 - self.a, 41) / self.b

    def life(self, x: Numbers, probability: Numbers) -> Floats:
        return np.asarray(self.a + self.b * x + self.sigma * self._family.quantile(probability))

    def strength(self, y: Numbers, probability: Numbers) -> Floats:
        rise = y - self.a - self.sigma * self._family.quantile(probability)
        return np.asarray(rise / self.b if self.b < 0 else rise * np.nan)


class StructureCurve(LifeCurve):
    def __init__(self, structure: Structure, values: Values) -> None:
        self.structure, self.values = structure, values

    def _product(self, path: Path, cdfs: list[Floats]) -> Floats:
        product = np.ones(())
        for index, term in path.items():
            if term is not Term.DENSITY:
                product = product * (cdfs[index] if term is Term.CDF else 1 - cdfs[index])
        return product

    def _cdfs(self, x: Numbers, y: Numbers) -> list[Floats]:
        return [factor.family.cdf(factor.z(self.values, x, y)) for factor in self.structure.factors]

    def probability(self, x: Numbers, y: Numbers) -> Floats:
        cdfs = self._cdfs(x, y)
        survival = sum(self._product(path, cdfs) for path in self.structure.survival_paths)
        return np.asarray(np.maximum(1.0 - survival, 0.0))

    def life(self, x: Numbers, probability: Numbers) -> Floats:
        single = len(self.structure.factors) == 1
        return self.branch("").life(x, probability) if single else super().life(x, probability)

    def strength(self, y: Numbers, probability: Numbers) -> Floats:
        single = len(self.structure.factors) == 1
        return self.branch("").strength(y, probability) if single else super().strength(y, probability)

    def is_at_threshold(self, x: float) -> bool:
        thresholds = (each for each in self.structure.factors if isinstance(each, Threshold))
        return any(abs(each.z(self.values, x, 0.0)) < 2 for each in thresholds)

    def _line_of(self, mode: str) -> Line:
        path = self.structure.failure_paths[mode]
        (line,) = (self.structure.factors[index] for index, term in path.items() if term is Term.DENSITY)
        assert isinstance(line, Line)
        return line

    def branch(self, mode: str) -> LineCurve:
        """The mode's own line, as if it were alone."""
        return LineCurve(self._line_of(mode), self.values)

    def mode_probability(self, mode: str, x: Floats, nodes: int = 500) -> Floats:
        """The probability of ever failing in this mode, by the midpoint rule over its own line's quantiles."""
        y = self.branch(mode).life(x[:, None], (np.arange(nodes) + 0.5) / nodes)
        share = self._product(self.structure.failure_paths[mode], self._cdfs(x[:, None], y))
        return np.asarray(np.broadcast_to(share, y.shape).mean(axis=1))

    @property
    def modes(self) -> tuple[str, ...]:
        return tuple(self.structure.failure_paths)

    def draw(self, x: Floats, random: np.random.Generator) -> tuple[Floats, Indices]:
        """Each factor gets a rank of its own. The specimen then meets the terms of one failure path, or of none."""
        factors = self.structure.factors
        ranks = random.uniform(1e-12, 1, (len(factors), *x.shape))
        life, taken = np.full(x.shape, np.inf), np.zeros(x.shape, dtype=np.intp)
        for number, (mode, path) in enumerate(self.structure.failure_paths.items()):
            y = self.branch(mode).life(x, ranks[factors.index(self._line_of(mode))])
            cdfs, met = self._cdfs(x, y), np.ones(x.shape, dtype=bool)
            for index, term in path.items():
                met &= term is Term.DENSITY or (ranks[index] < cdfs[index]) == (term is Term.CDF)
            life[met], taken[met] = y[met], number
        return life, taken

    def stress_grid(self) -> Floats:
        return self._grid

    @cached_property
    def _grid(self) -> Floats:
        parts = [np.linspace(-20, 20, 41)]
        for factor in self.structure.factors:
            if isinstance(factor, Threshold):
                mu, sigma = (self.values[name] for name in factor.names)
                parts.append(mu + sigma * np.linspace(-6, 6, 61))
            elif isinstance(factor, Line):
                parts.append(LineCurve(factor, self.values).stress_grid())
        grid = np.unique(np.concatenate(parts))
        return np.asarray(grid[np.abs(grid) <= 20])
