"""What one more specimen is expected to tell about the parameters, for any model with a likelihood."""

from collections.abc import Callable

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.estimation.families import NORMAL
from fatigue_core.estimation.landscape import Summit
from fatigue_core.estimation.observations import SURVIVED, Observations

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(9)
# As if each slot were known beforehand to within ±2. That keeps what the data leave open from swamping the rest.
_PRIOR = 0.25
_STEP = 1e-4
_MOST_LEVELS = 40


class Information:
    """At plausible parameters near the fit. Tests are stopped at the log10 life `limit`."""

    def __init__(self, summit: Summit, limit: float) -> None:
        self.landscape, self.limit = summit.landscape, limit
        self.theta = self.landscape.plausible(summit.peak.theta)
        self.curve = self.landscape.curve(self.theta)
        self._free = self.landscape.region.unpinned

    def of_one(self, x: Floats) -> Floats:
        """Fisher's information [stress, slot, slot]: the squared score, averaged over the lives, modes and run-out."""
        landscape, fails = self.landscape, np.clip(self.curve.probability(x, self.limit), 1e-12, 1)
        y = np.clip(self.curve.life(x[:, None], fails[:, None] * NORMAL.cdf(_NODES)), -5, self.limit)
        kinds = self.curve.modes if any(landscape.modes) else ("",)
        heights, scores = zip(
            *(self._scores(np.repeat(x, len(_NODES)), y.ravel(), kind) for kind in kinds), strict=True
        )
        shares = np.exp(np.array(heights) - np.logaddexp.reduce(heights, axis=0)).reshape(len(kinds), *y.shape)
        weights, failed = shares * fails[:, None] * _WEIGHTS / _WEIGHTS.sum(), np.reshape(scores, (*shares.shape, -1))
        _, survived = self._scores(x, np.full(len(x), self.limit), SURVIVED)
        total = np.einsum("kxn,kxnp,kxnq->xpq", weights, failed, failed)
        return np.asarray(self._free @ (total + np.einsum("x,xp,xq->xpq", 1 - fails, survived, survived)) @ self._free)

    def _scores(self, x: Floats, y: Floats, kind: str) -> tuple[Floats, Floats]:
        self.landscape.problem.checkpoint(None)
        objective = self.landscape.objective(Observations(x[:, None], y[:, None], np.ones((len(x), 1)), (kind,)))
        with np.errstate(all="ignore"):
            height, score, _ = objective(np.tile(self.theta, (len(x), 1)), np.arange(len(x)))
        return np.nan_to_num(height, nan=-1e9, neginf=-1e9), np.clip(np.nan_to_num(score), -1e4, 1e4)

    def so_far(self) -> Floats:
        sample = self.landscape.problem.sample
        group = sample.level_index * min(_MOST_LEVELS, len(sample.levels)) // len(sample.levels)
        counts = np.bincount(group)
        tested = np.einsum("x,xpq->pq", counts, self.of_one(np.bincount(group, sample.x) / counts))
        return np.asarray(tested + _PRIOR * np.eye(len(self.theta)))

    def gradient(self, aim: Callable[[Floats], Floats]) -> Floats:
        """Of the log10 stresses that `aim` gives for a θ, as [stress, slot]. Those that do not exist count as known."""
        here = aim(self.theta)
        with np.errstate(all="ignore"):
            slopes = np.array([(aim(self.theta + _STEP * direction) - here) / _STEP for direction in self._free]).T
        return np.where(np.isfinite(slopes), slopes, 0.0)


def variance(information: Floats, gradient: Floats) -> Floats:
    """The aim's mean variance, for each matrix of information."""
    return np.asarray(np.einsum("ap,...pq,aq->...", gradient, np.linalg.inv(information), gradient) / len(gradient))
