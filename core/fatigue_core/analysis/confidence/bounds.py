"""One-sided lower confidence bounds on a quantile curve, in log10 stress x and log10 life y. Each is a `Bound`."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fatigue_core.analysis.confidence.profile import (
    PRECISE,
    Accuracy,
    SearchLine,
    find_bounds,
    roots_at,
)
from fatigue_core.data.arrays import Floats
from fatigue_core.data.progress import Checkpoint
from fatigue_core.estimation.curves import LifeCurve, find_crossing
from fatigue_core.estimation.families import NORMAL
from fatigue_core.estimation.likelihood import MaximumLikelihoodFit
from fatigue_core.models.abilities import Bound

# A strength bound below a tenth of both estimate and tests, or a life bound below one cycle, is no bound.
_STRESS_REACH = 1.0
_STRESS_STEP = 0.02
_LIFE_STEP = 0.25
# Shares of that reach above the highest test, from which the search starts where there is no estimate.
_TRIED_ABOVE = np.array([0.0, 0.05, 0.1, 0.2, 0.4, 0.7, 1.0])
# Lives beyond this count as infinite.
_LONGEST = 20.0


class LikelihoodRatioBound:
    def __init__(
        self, ml_fit: MaximumLikelihoodFit, probability: float, confidence: float, accuracy: Accuracy = PRECISE
    ) -> None:
        self._ml_fit, self._probability, self._accuracy = ml_fit, probability, accuracy
        self._curve = ml_fit.likelihood.curve(ml_fit.maximum.theta)
        self._plain = float(NORMAL.quantile(confidence))
        # The assumptions that have held up a bound so far, each with the shortest log10 life at which it did.
        self.rests_on: dict[str, float] = {}

    def critical(self, y: Floats) -> Floats:
        return np.full(len(y), self._plain)

    def _down_in_stress(self, y: Floats) -> SearchLine:
        x, highest = self._curve.strength(y, self._probability), self._ml_fit.likelihood.problem.sample.x.max()
        # Under a cut-off life no stress is estimated to cause failure, yet the strength there may have a lower bound.
        far_above = np.full(len(y), highest + _STRESS_REACH)
        if (unreached := np.isnan(x) & (self._curve.probability(far_above, y) < self._probability)).any():
            x[unreached] = self._lowest_unrejected(highest + _STRESS_REACH * _TRIED_ABOVE, y[unreached])
        return SearchLine(x, y, -_STRESS_STEP, 0.0, (_STRESS_REACH + np.maximum(x - highest, 0)) / _STRESS_STEP)

    def _lowest_unrejected(self, stresses: Floats, y: Floats) -> Floats:
        """For each life; NaN if none is. Far above the tests a claim is too stiff for the optimiser to be sure of."""
        claims = np.tile(stresses, len(y)), np.repeat(y, len(stresses)), self._probability
        stands = roots_at(self._ml_fit, claims).reshape(len(y), -1) < self._plain
        return np.where(stands.any(axis=1), stresses[stands.argmax(axis=1)], np.nan)

    def _down_in_life(self, x: Floats) -> SearchLine:
        y = np.minimum(self._curve.life(x, self._probability), _LONGEST)
        return SearchLine(x, y, 0.0, -_LIFE_STEP, _LONGEST / _LIFE_STEP)

    def _steps(self, line: SearchLine) -> Floats:
        steps, known = np.full(len(line.x), np.nan), np.isfinite(line.x + line.y)
        if known.any():
            steps[known], curves = find_bounds(
                self._ml_fit, line.taken(known), self._probability, lambda y, _: self.critical(y), self._accuracy
            )
            self._note_assumptions(curves, (line.y + line.dy * steps)[known])
        return steps

    def _note_assumptions(self, curves: Floats, y: Floats) -> None:
        likelihood = self._ml_fit.likelihood
        for limit, slack in zip(likelihood.region.limits, likelihood.region.slack(curves).T, strict=True):
            if limit in likelihood.assumed and len(lives := y[(slack < 1e-6) & np.isfinite(y)]):
                self.rests_on[limit.reason] = min(float(lives.min()), self.rests_on.get(limit.reason, np.inf))

    def strength(self, y: Floats) -> Floats:
        line = self._down_in_stress(y)
        return line.x + line.dx * self._steps(line)

    def life(self, x: Floats) -> Floats:
        line = self._down_in_life(x)
        y = line.y + line.dy * self._steps(line)
        return np.where(y > _LONGEST - _LIFE_STEP, np.inf, np.where(y > 0, y, np.nan))


@dataclass(frozen=True)
class PercentileBound:
    """From the curves of many refits. A refit that has no value counts as the lowest.

    Given the `estimate`, the bound allows for bias: if the refits lie above the estimate, the estimate itself
    probably lies as far above the truth.
    """

    curves: Callable[[], Sequence[LifeCurve]]
    probability: float
    confidence: float
    checkpoint: Checkpoint
    estimate: LifeCurve | None = None

    def _lowest(self, read: Callable[[LifeCurve], Floats], count: int) -> Floats:
        values = []
        for curve in self.curves():
            self.checkpoint(None)
            values.append(np.nan_to_num(read(curve), nan=-np.inf, posinf=np.inf, neginf=-np.inf))
        if not values:
            return np.full(count, np.nan)
        ordered = np.sort(values, axis=0)
        bound = ordered[max(math.floor((len(values) + 1) * (1 - self.confidence) + 1e-9) - 1, 0)]
        if self.estimate:
            with np.errstate(invalid="ignore"):
                bias = np.nan_to_num(ordered[len(values) // 2] - read(self.estimate), posinf=0)
            bound = bound - 2 * np.maximum(bias, 0)
        return np.where(bound == -np.inf, np.nan, bound)

    def strength(self, y: Floats) -> Floats:
        return self._lowest(lambda curve: curve.strength(y, self.probability), len(y))

    def life(self, x: Floats) -> Floats:
        return self._lowest(lambda curve: curve.life(x, self.probability), len(x))


class FormulaBound:
    """A lower life that has a closed form. `estimate` is the quantile curve's own strength."""

    def __init__(self, life: Callable[[Floats], Floats], estimate: Callable[[Floats], Floats]) -> None:
        self._life, self._estimate = life, estimate

    def life(self, x: Floats) -> Floats:
        return self._life(x)

    def strength(self, y: Floats) -> Floats:
        top = self._estimate(y)
        grid = top[:, None] - np.linspace(0, _STRESS_REACH, 41)
        safe = self._life(grid) >= y[:, None]
        low = grid[np.arange(len(y)), safe.argmax(axis=1)]
        x = find_crossing(lambda x: y - self._life(x), low, low + _STRESS_REACH / 40, 16)
        return np.where(safe.any(axis=1), x, np.nan)


@dataclass(frozen=True)
class LowestBound:
    """Of several bounds. Where one of them is missing, so is this."""

    bounds: Sequence[Bound]

    def strength(self, y: Floats) -> Floats:
        return np.asarray(np.min([each.strength(y) for each in self.bounds], axis=0))

    def life(self, x: Floats) -> Floats:
        return np.asarray(np.min([each.life(x) for each in self.bounds], axis=0))
