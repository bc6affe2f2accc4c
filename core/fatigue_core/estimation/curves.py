"""The distribution of life over stress that a fit arrives at, and its quantiles."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from fatigue_core.data.arrays import Floats, Indices, Numbers
from fatigue_core.data.sample import Inputs

_LOG_LIFE_RANGE = (-100.0, 300.0)


def find_crossing(excess: Callable[[Floats], Floats], low: Floats, high: Floats, steps: int) -> Floats:
    """Element by element, where `excess` rises through zero: halving so many times, then along the chord."""
    for _ in range(steps):
        middle = 0.5 * (low + high)
        there = excess(middle) >= 0
        low, high = np.where(there, low, middle), np.where(there, middle, high)
    below, above = excess(low), excess(high)
    with np.errstate(all="ignore"):
        return np.asarray(low + (high - low) * np.clip(np.nan_to_num(below / (below - above), nan=0.5), 0, 1))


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

    @property
    def modes(self) -> tuple[str, ...]:
        return ("",)

    def given(self, inputs: Inputs) -> "LifeCurve":
        """For specimens with these further inputs, which broadcast with x."""
        return self

    def draw_inputs(self, tested: Inputs, random: np.random.Generator) -> Inputs:
        """For simulated campaigns. Settings stay as they were tested; a model with a measured input draws it anew."""
        return tested

    def is_at_threshold(self, x: float) -> bool:
        """Whether at this stress it is open on which side of a fatigue limit or transition a specimen lies."""
        return False

    def draw(self, x: Floats, random: np.random.Generator) -> tuple[Floats, Indices]:
        """A random life at each stress, and its place in `modes`."""
        return self.life(x, random.uniform(1e-12, 1, x.shape)), np.zeros(x.shape, dtype=np.intp)

    def life(self, x: Numbers, probability: Numbers) -> Floats:
        """The quantile of y: +inf where so many never fail, -inf where so many fail at once."""
        shape = np.broadcast(x, probability).shape
        low, high = (np.full(shape, end) for end in _LOG_LIFE_RANGE)

        def excess(y: Floats) -> Floats:
            return self.probability(x, y) - probability

        finite = find_crossing(excess, low, high, 28)
        return np.where(excess(high) < 0, np.inf, np.where(excess(low) >= 0, -np.inf, finite))

    def strength(self, y: Numbers, probability: Numbers) -> Floats:
        """The lowest x at which the probability is reached; NaN where there is none."""
        grid = self.stress_grid()
        on_grid = self.probability(grid, np.asarray(y)[..., None])
        # A scatter that grows without end as stress falls makes F rise again there, which no test has seen.
        rising = np.arange(len(grid)) >= on_grid.argmin(axis=-1)[..., None]
        reached = rising & (on_grid >= np.asarray(probability)[..., None])
        first = reached.argmax(axis=-1)
        x = find_crossing(lambda x: self.probability(x, y) - probability, grid[first - 1], grid[first], 12)
        return np.where(first > rising.argmax(axis=-1), x, np.nan)
