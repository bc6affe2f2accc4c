"""What one more specimen is expected to tell about the parameters, for any model with a likelihood."""

from collections.abc import Callable

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.sample import Inputs, each_input
from fatigue_core.estimation.families import NORMAL
from fatigue_core.estimation.likelihood import MaximumLikelihoodFit
from fatigue_core.estimation.observations import SURVIVED

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(9)
# As if each slot were known beforehand to within ±2. That keeps what the data leave open from swamping the rest.
_PRIOR = 0.25
_STEP = 1e-4
_MOST_LEVELS = 40


class Information:
    """At plausible parameters near the fit. Tests are stopped at the log10 life `limit`."""

    def __init__(self, ml_fit: MaximumLikelihoodFit, limit: float) -> None:
        self.likelihood, self.limit = ml_fit.likelihood, limit
        self.theta = self.likelihood.plausible(ml_fit.maximum.theta)
        self.curve = self.likelihood.curve(self.theta)
        self._free = self.likelihood.region.free_projector

    def of_one(self, x: Floats, inputs: Inputs) -> Floats:
        """Fisher's information [test, slot, slot]: the squared score, averaged over the lives, modes and run-out."""
        fails = np.clip(self.curve.given(inputs).probability(x, self.limit), 1e-12, 1)
        at_nodes, inputs_at_nodes = (
            np.repeat(x, len(_NODES)),
            each_input(inputs, lambda each: np.repeat(each, len(_NODES))),
        )
        y = self.curve.given(inputs_at_nodes).life(at_nodes, np.outer(fails, NORMAL.cdf(_NODES)).ravel())
        kinds = self.curve.modes if any(self.likelihood.modes) else ("",)
        densities, scores = zip(
            *(self._scores(at_nodes, np.clip(y, -5, self.limit), kind, inputs_at_nodes) for kind in kinds), strict=True
        )
        shares = np.exp(np.array(densities) - np.logaddexp.reduce(densities, axis=0)).reshape(len(kinds), len(x), -1)
        weights, failed = shares * fails[:, None] * _WEIGHTS / _WEIGHTS.sum(), np.reshape(scores, (*shares.shape, -1))
        _, survived = self._scores(x, np.full(len(x), self.limit), SURVIVED, inputs)
        total = np.einsum("kxn,kxnp,kxnq->xpq", weights, failed, failed)
        return np.asarray(self._free @ (total + np.einsum("x,xp,xq->xpq", 1 - fails, survived, survived)) @ self._free)

    def _scores(self, x: Floats, y: Floats, kind: str, inputs: Inputs) -> tuple[Floats, Floats]:
        self.likelihood.problem.checkpoint(None)
        with np.errstate(all="ignore"):
            value, score, _ = self.likelihood.at_points(x, y, kind, inputs)(
                np.tile(self.theta, (len(x), 1)), np.arange(len(x))
            )
        return np.nan_to_num(value, nan=-1e9, neginf=-1e9), np.clip(np.nan_to_num(score), -1e4, 1e4)

    def so_far(self) -> Floats:
        """Specimens on one level count as alike, unless they have further inputs."""
        sample = self.likelihood.problem.sample
        rank = np.arange(len(sample)) if sample.inputs else sample.level_index
        group = rank * min(_MOST_LEVELS * (1 + 4 * len(sample.inputs)), rank.max() + 1) // (rank.max() + 1)
        _, first, counts = np.unique(group, return_index=True, return_counts=True)
        each = self.of_one(
            np.bincount(group, sample.x) / counts, each_input(sample.inputs, lambda values: values[first])
        )
        return np.asarray(np.einsum("x,xpq->pq", counts, each) + _PRIOR * np.eye(len(self.theta)))

    def gradient(self, aim: Callable[[Floats], Floats]) -> Floats:
        """Of the log10 stresses that `aim` gives for a θ, as [stress, slot]. Those that do not exist count as known."""
        here = aim(self.theta)
        with np.errstate(all="ignore"):
            slopes = np.array([(aim(self.theta + _STEP * direction) - here) / _STEP for direction in self._free]).T
        return np.where(np.isfinite(slopes), slopes, 0.0)


def variance(information: Floats, gradient: Floats) -> Floats:
    """The aim's mean variance, for each matrix of information."""
    return np.asarray(np.einsum("ap,...pq,aq->...", gradient, np.linalg.inv(information), gradient) / len(gradient))
