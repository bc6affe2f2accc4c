"""One-sided lower confidence bounds on a quantile curve, in log10 stress x and log10 life y. Each is a `Bound`."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fatigue_core.analysis.confidence.profile import (
    PRECISE,
    ROUGH,
    Accuracy,
    SearchLine,
    find_bounds,
    score_statistics,
    signed_roots,
)
from fatigue_core.analysis.confidence.resampling import refit, simulated_campaigns, stratified
from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.data.progress import Checkpoint
from fatigue_core.estimation.curves import LifeCurve, find_crossing
from fatigue_core.estimation.families import NORMAL
from fatigue_core.estimation.likelihood import MaximumLikelihoodFit

# A strength bound below a tenth of the estimate, or a life bound below one cycle, is no bound.
_STRESS_REACH = 1.0
_STRESS_STEP = 0.02
_LIFE_STEP = 0.25
# Lives beyond this count as infinite.
_LONGEST = 20.0
# With this many specimens the plain critical value is as good as a simulated one.
_LARGE_SAMPLE = 600
# Where calibration usually ends up, as a multiple of the plain critical value.
_FIRST_GUESS = 1.3
_CLAIM_STEP, _SAME_ROOT, _MOST_FURTHER_CLAIMS = 0.3, 0.04, 3


class LikelihoodRatioBound:
    def __init__(
        self, ml_fit: MaximumLikelihoodFit, probability: float, confidence: float, accuracy: Accuracy = PRECISE
    ) -> None:
        self._ml_fit, self._probability, self._accuracy = ml_fit, probability, accuracy
        self._curve = ml_fit.likelihood.curve(ml_fit.maximum.theta)
        self._plain = float(NORMAL.quantile(confidence))

    def critical(self, y: Floats) -> Floats:
        return np.full(len(y), self._plain)

    def _down_in_stress(self, y: Floats) -> SearchLine:
        return SearchLine(
            self._curve.strength(y, self._probability), y, -_STRESS_STEP, 0.0, _STRESS_REACH / _STRESS_STEP
        )

    def _down_in_life(self, x: Floats) -> SearchLine:
        y = np.minimum(self._curve.life(x, self._probability), _LONGEST)
        return SearchLine(x, y, 0.0, -_LIFE_STEP, _LONGEST / _LIFE_STEP)

    def _steps(self, line: SearchLine) -> Floats:
        steps, known = np.full(len(line.x), np.nan), np.isfinite(line.x + line.y)
        if known.any():
            steps[known] = find_bounds(
                self._ml_fit, line.taken(known), self._probability, lambda y, _: self.critical(y), self._accuracy
            )[0]
        return steps

    def strength(self, y: Floats) -> Floats:
        line = self._down_in_stress(y)
        return line.x + line.dx * self._steps(line)

    def life(self, x: Floats) -> Floats:
        line = self._down_in_life(x)
        y = line.y + line.dy * self._steps(line)
        return np.where(y > _LONGEST - _LIFE_STEP, np.inf, np.where(y > 0, y, np.nan))


class CalibratedBound(LikelihoodRatioBound):
    """The critical value of r comes from campaigns simulated under the claim itself: from the best curve through
    the bound. That is done at each whole decade of life, with straight lines between, and never lowers the value.

    `only_at` is the log10 stress of a fit without a slope, which has one bound only.
    """

    def __init__(
        self,
        ml_fit: MaximumLikelihoodFit,
        probability: float,
        confidence: float,
        only_at: float | None,
        accuracy: Accuracy = PRECISE,
    ) -> None:
        super().__init__(ml_fit, probability, confidence, accuracy)
        self._confidence, self._only_at = confidence, only_at
        self._at_decade: dict[float, float] = {}
        lives = ml_fit.likelihood.problem.sample.y
        self._decades = (math.floor(lives.min()), math.ceil(lives.max()) + 1) if only_at is None else (0, 0)

    def critical(self, y: Floats) -> Floats:
        near = np.clip(y, *self._decades).round(9)
        decades = np.union1d(np.floor(near), np.ceil(near)).tolist()
        if new := [each for each in decades if each not in self._at_decade]:
            self._at_decade.update(
                zip(new, np.maximum(self._calibrate(np.array(new)), self._plain).tolist(), strict=True)
            )
        return np.interp(y, decades, [self._at_decade[each] for each in decades])

    def _calibrate(self, decades: Floats) -> Floats:
        likelihood, only_at = self._ml_fit.likelihood, self._only_at
        line = self._down_in_stress(decades) if only_at is None else self._down_in_life(np.array([only_at]))
        specimens, least = len(likelihood.modes), math.ceil(10 / (1 - self._confidence))
        critical, claimed = np.full(len(decades), self._plain), np.full(len(decades), _FIRST_GUESS * self._plain)
        open_ = np.isfinite(line.x + line.y)
        if specimens >= _LARGE_SAMPLE or not open_.any():
            return critical
        count = round(likelihood.resamples * min(1, 40 / specimens))
        critical[open_], is_coarse = self._under_claims(line.taken(open_), claimed[open_], max(count, least))
        likelihood.problem.checkpoint(0.5)
        # At a threshold the evidence is a few outcomes, and the critical value grows as the claim moves out.
        # The bound is then the outermost claim that its own simulation does not reject.
        open_[open_] = is_coarse & (critical > claimed - _SAME_ROOT)[open_]
        for _ in range(_MOST_FURTHER_CLAIMS):
            if not open_.any():
                break
            # A critical value equal to the claim's own root is the observed pattern itself, turning up often.
            accepted, is_tie = np.maximum(critical, claimed), critical < claimed + _SAME_ROOT
            claimed = accepted + _CLAIM_STEP
            critical[open_], _ = self._under_claims(line.taken(open_), claimed[open_], max(count // 2, least))
            rejected = open_ & (critical < claimed - _SAME_ROOT)
            critical[rejected] = np.maximum(critical, accepted + is_tie * _CLAIM_STEP / 2)[rejected]
            open_ &= ~rejected
        return critical

    def _under_claims(self, line: SearchLine, roots: Floats, count: int) -> tuple[Floats, Flags]:
        """The critical value under the best curve whose claim has each root, and whether it lies at a threshold."""
        likelihood, p, tail = self._ml_fit.likelihood, self._probability, 1 - self._confidence
        _, truths = find_bounds(self._ml_fit, line, p, lambda _, points: roots[points], ROUGH)
        curves = [likelihood.curve(theta) for theta in truths]
        # The claim must hold exactly for the curve that is simulated.
        points = zip(curves, line.x, line.y, strict=True)
        x, y = np.array(
            [(each.strength(y, p), y) if self._only_at is None else (x, each.life(x, p)) for each, x, y in points]
        ).T
        campaigns, sets = simulated_campaigns(likelihood, curves, count)
        critical, is_coarse = np.maximum(1.5 * _FIRST_GUESS * self._plain, roots), np.zeros(len(roots), dtype=bool)
        objective, chosen = likelihood.objective(campaigns), {}
        for at in (at for at, own in enumerate(sets) if len(own) and np.isfinite(x[at] + y[at])):
            taken, weights = stratified(
                score_statistics(likelihood, objective, truths[at], sets[at], (x[at, None], y[at, None], p)), tail
            )
            chosen[at] = sets[at][taken], weights
        if not chosen:
            return critical, is_coarse
        taken = np.concatenate([each for each, _ in chosen.values()])
        objective, owner = likelihood.objective(campaigns.taken(taken)), taken // count
        maxima = refit(likelihood, objective, truths[owner])
        starts = [truths[owner], *likelihood.other_starts(maxima[0])]
        found, _ = signed_roots(likelihood, objective, maxima, (x[owner], y[owner], p), starts, ROUGH)
        for at, (_, weights) in chosen.items():
            own, is_coarse[at] = found[owner == at], curves[at].is_at_threshold(float(x[at]))
            # The observed pattern itself counts half (mid-p). In full, the bound would hold 99 % for a stated 90 %.
            counted = weights * np.where(is_coarse[at] & (np.abs(own - roots[at]) < _SAME_ROOT), 0.5, 1)
            order = np.argsort(-own)
            critical[at] = np.interp(tail * (weights.sum() + 1), np.cumsum(counted[order]), own[order])
        return critical, is_coarse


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
