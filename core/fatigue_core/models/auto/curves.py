"""From the draws to single curves: the best estimate, and a lower bound. x and y are log10 of stress and life."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Floats, Numbers
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.families import NORMAL, special
from fatigue_core.models.auto.draws import Draws

# What every curve loses at least, in a decade of life past the tests.
LEAST_FALL = 0.1
# A bound at the posterior's own 90 % holds too seldom at a sharp knee, so the normal quantile of the confidence is
# stretched by this much. docs/validation.md has the coverage that results.
STRETCH = 1.17
# Under this share the draws are too sparse, and a Student tail takes over.
_SPARSE, _TAIL_FREEDOM = 0.01, 6
# The quantile of the smallest failure probability that can be read.
_FARTHEST = 6.1
_OUTSIDE = np.array([0.25, 0.5, 1, 2, 4, 8, 300])


def longest_telling_life(draws: Draws, sample: Sample) -> float:
    """That of the longest test near the curve. A run-out far under it says nothing of the strength at its life."""
    lives, place = np.unique(sample.y.round(1), return_inverse=True)
    mean, deviation = (draws.weight @ each for each in draws.moments(lives))
    is_near = sample.x > (mean - np.maximum(5 * deviation, 0.06))[place]
    return float(sample.y[sample.failed | is_near].max())


@dataclass(frozen=True, eq=False)
class Polyline:
    """A falling curve through points."""

    y: Floats
    x: Floats

    @classmethod
    def falling(cls, y: Floats, x: Floats, longest: float) -> "Polyline":
        """Lowered where it would rise, or fall too slowly past the `longest` test."""
        least = np.diff(y) * np.where(y[1:] > longest, -math.log10(1 - LEAST_FALL), 1e-5)
        fallen = np.append(0, np.maximum(-np.diff(np.minimum.accumulate(x)), least).cumsum())
        return cls(y, x[0] - fallen)

    def strength(self, y: Numbers) -> Floats:
        return np.asarray(np.interp(y, self.y, self.x))

    def life(self, x: Floats) -> Floats:
        y = np.interp(x, self.x[::-1], self.y[::-1])
        return np.where(y > 0, y, np.nan)


@dataclass(frozen=True, eq=False)
class AverageCurve(LifeCurve):
    """Log strength is normal about the draws' average median, with their average deviation."""

    median: Polyline
    deviation: Floats
    longest: float

    @classmethod
    def of(cls, draws: Draws, longest: float) -> "AverageCurve":
        first = min(draws.shapes.span[0], longest - 0.1)
        y = np.concatenate([first - _OUTSIDE[::-1], np.linspace(first, longest, 49), longest + _OUTSIDE])
        mean, deviation = draws.moments(y)
        median = Polyline.falling(y, draws.weight @ (mean + deviation * draws.standard(0.5)), longest)
        # The deviation changes slowly enough for every quantile to fall, and not at all past the tests.
        most = -np.diff(median.x) * (y[1:] <= longest) / _FARTHEST
        average = draws.weight @ deviation
        steps = np.clip(np.diff(average), -most, most)
        smooth = np.interp(longest, y, average) - np.append(steps[::-1].cumsum()[::-1], 0)
        return cls(median, np.maximum(smooth, average.min()), longest)

    def _deviation(self, y: Numbers) -> Floats:
        return np.asarray(np.interp(y, self.median.y, self.deviation))

    def probability(self, x: Numbers, y: Numbers) -> Floats:
        return NORMAL.cdf((x - self.median.strength(y)) / self._deviation(y))

    def strength(self, y: Numbers, probability: Numbers) -> Floats:
        return self.median.strength(y) + self._deviation(y) * NORMAL.quantile(probability)

    def stress_grid(self) -> Floats:
        return self.median.x[::-1]

    def lower_bound(self, draws: Draws, probability: float, confidence: float) -> Polyline:
        y, tail = self.median.y, float(NORMAL.cdf(-STRETCH * NORMAL.quantile(confidence)))
        low, middle = draws.quantile(draws.strength(y, probability), np.array([max(tail, _SPARSE), 0.5])).T
        further = special().stdtrit(_TAIL_FREEDOM, min(tail, _SPARSE)) / special().stdtrit(_TAIL_FREEDOM, _SPARSE)
        bound = np.minimum(middle - further * (middle - low), self.strength(y, probability))
        return Polyline.falling(y, bound, self.longest)
