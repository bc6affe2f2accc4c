"""The distribution of life over stress that a fit arrives at, and its quantiles."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from fatigue_core.arrays import Flags, Floats, Numbers

_LOG_LIFE_RANGE = (-100.0, 300.0)


def bisect(reached: Callable[[Floats], Flags], low: Floats, high: Floats, steps: int) -> Floats:
    """Element by element, where `reached` turns true between `low` and `high`."""
    for _ in range(steps):
        middle = 0.5 * (low + high)
        there = reached(middle)
        low, high = np.where(there, low, middle), np.where(there, middle, high)
    return 0.5 * (low + high)


class LifeCurve(ABC):
    """All in logarithms: x = log10 stress, y = log10 cycles. Arguments broadcast.

    A model gives `probability` and `stress_grid`, and overrides the quantiles where it has a closed form.
    """

    @abstractmethod
    def probability(self, x: Numbers, y: Numbers) -> Floats:
        """The probability of failure by life y at stress x."""

    @abstractmethod
    def stress_grid(self) -> Floats:
        """Rising x values that span every strength, close enough to miss no turn of the probability."""

    def life(self, x: Numbers, probability: Numbers) -> Floats:
        """The quantile of y: +inf where so many never fail, -inf where so many fail at once."""
        shape = np.broadcast(x, probability).shape
        low, high = (np.full(shape, end) for end in _LOG_LIFE_RANGE)

        def reached(y: Floats) -> Flags:
            return self.probability(x, y) >= probability

        return np.where(reached(high), np.where(reached(low), -np.inf, bisect(reached, low, high, 52)), np.inf)

    def strength(self, y: Numbers, probability: Numbers) -> Floats:
        """The lowest x at which the probability is reached; NaN where there is none."""
        grid = self.stress_grid()
        reached = self.probability(grid, np.asarray(y)[..., None]) >= np.asarray(probability)[..., None]
        first = reached.argmax(axis=-1)
        x = bisect(lambda x: self.probability(x, y) >= probability, grid[first - 1], grid[first], 34)
        return np.where(first > 0, x, np.nan)
