"""Curves that the tests make plausible, each with its weight. x and y are log10 of stress and life."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fatigue_core.data.arrays import Flags, Floats, Indices, Numbers
from fatigue_core.estimation.families import NORMAL, WEIBULL
from fatigue_core.models.auto.shapes import ShapeKind, Shapes

# The smallest extreme value distribution is shifted and scaled to mean 0 and deviation 1.
EXTREME_SCALE = math.pi / math.sqrt(6)


def systematic(weight: Floats, count: int) -> Indices:
    """So many places, each as often as its weight asks, with no random numbers."""
    return np.searchsorted(weight.cumsum() / weight.sum(), (np.arange(count) + 0.5) / count)


@dataclass(frozen=True, eq=False)
class Draws:
    """Each has the `shapes` entry at its `index`. Parameters are [draw, 1], and weights add up to 1."""

    shapes: Shapes
    index: Indices
    alpha: Floats
    k: Floats
    sigma: Floats
    is_weibull: Flags
    weight: Floats

    def __len__(self) -> int:
        return len(self.index)

    def of_kind(self, *kinds: ShapeKind) -> Flags:
        return np.isin(self.shapes.kind[self.index], kinds)

    def taken(self, chosen: Indices | Flags) -> "Draws":
        parameters, weight = (self.alpha[chosen], self.k[chosen], self.sigma[chosen]), self.weight[chosen]
        return Draws(self.shapes, self.index[chosen], *parameters, self.is_weibull[chosen], weight / weight.sum())

    def thinned(self, count: int) -> "Draws":
        """So many of equal weight."""
        return replace(self.taken(systematic(self.weight, count)), weight=np.full(count, 1 / count))

    def moments(self, y: Floats) -> tuple[Floats, Floats]:
        """The mean and the deviation of log strength, as [draw, life]. `y` may be [shape, 1]."""
        bent, scatter = self.shapes.at(y)
        # In place: fresh arrays of this size cost more than the arithmetic.
        mean, deviation = bent[self.index], scatter[self.index]
        mean /= -self.k
        mean += self.alpha
        deviation *= self.sigma
        return mean, deviation

    def standard(self, probability: float) -> Floats:
        """The quantile of ε, as [draw, 1]."""
        extreme = (WEIBULL.quantile(probability) + np.euler_gamma) / EXTREME_SCALE
        return np.where(self.is_weibull, extreme, NORMAL.quantile(probability))

    def strength(self, y: Floats, probability: float) -> Floats:
        mean, deviation = self.moments(y)
        deviation *= self.standard(probability)
        mean += deviation
        return mean

    def probability(self, x: Floats, y: Floats) -> Floats:
        """Of failure, as [draw, life], or [stress, draw, life] for an `x` of [stress, 1, 1]."""
        mean, deviation = self.moments(y)
        z = (x - mean) / deviation
        return np.where(self.is_weibull, WEIBULL.cdf(EXTREME_SCALE * z - np.euler_gamma), NORMAL.cdf(z))

    def quantile(self, values: Floats, share: Numbers) -> Floats:
        """Of each column of `values` [draw, column]. Several shares give [column, share]."""
        found = []
        for column in np.ascontiguousarray(values.T):
            order = column.argsort()
            weights = self.weight[order]
            found.append(np.interp(share, weights.cumsum() - weights / 2, column[order]))
        return np.array(found)
