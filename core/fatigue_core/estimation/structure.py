"""A model as sums of products of factors, and the life distribution that follows from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from itertools import accumulate

import numpy as np

from fatigue_core.arrays import Floats, Numbers
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.factors import Factor, Line, Threshold, Values


class Term(Enum):
    """How a factor enters a product. CDF is for normal factors only, as it relies on their symmetry."""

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

    def _line_of(self, mode: str) -> Line:
        path = self.structure.failure_paths[mode]
        (line,) = (self.structure.factors[index] for index, term in path.items() if term is Term.DENSITY)
        assert isinstance(line, Line)
        return line

    def branch(self, mode: str) -> LineCurve:
        """The mode's own line, as if it were alone."""
        return LineCurve(self._line_of(mode), self.values)

    def mode_density(self, mode: str, x: Numbers, y: Numbers) -> Floats:
        """The density of y, for failing in this mode."""
        line = self._line_of(mode)
        density = np.exp(line.family.log_density(line.z(self.values, x, y))[0]) / self.branch(mode).sigma
        return np.asarray(density * self._product(self.structure.failure_paths[mode], self._cdfs(x, y)))

    def mode_probability(self, mode: str, x: Floats, nodes: int = 500) -> Floats:
        """The probability of ever failing in this mode, by the midpoint rule over its own line's quantiles."""
        y = self.branch(mode).life(x[:, None], (np.arange(nodes) + 0.5) / nodes)
        share = self._product(self.structure.failure_paths[mode], self._cdfs(x[:, None], y))
        return np.asarray(np.broadcast_to(share, y.shape).mean(axis=1))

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
