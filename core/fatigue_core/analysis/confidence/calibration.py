"""The likelihood-ratio bound with a critical value that holds on small series."""

import math

import numpy as np

from fatigue_core.analysis.confidence.bounds import LikelihoodRatioBound
from fatigue_core.analysis.confidence.profile import (
    PRECISE,
    ROUGH,
    SIMULATED,
    Accuracy,
    SearchLine,
    find_bounds,
    foretold_ranks,
    signed_roots,
)
from fatigue_core.analysis.confidence.resampling import refit, simulated_campaigns, stratified
from fatigue_core.data.arrays import Flags, Floats, Indices
from fatigue_core.estimation.families import NORMAL
from fatigue_core.estimation.likelihood import MaximumLikelihoodFit

# With this many specimens the plain critical value is as good as a simulated one.
_LARGE_SAMPLE = 600
# Where calibration usually ends up, as a multiple of the plain critical value.
_FIRST_GUESS = 1.3
_CLAIM_STEP, _MOST_FURTHER_CLAIMS = 0.3, 3
# At a threshold the p-value changes slowly with the claim, so its noise moves the bound far.
_DECIDING_CAMPAIGNS = 399
# Campaigns with the same pattern of outcomes have roots about this far apart.
_SAME_ROOT = 0.05
# In log10 stress. Claims at two lives that are this close lie on a plateau, and are one claim.
_SAME_STRESS = 1e-4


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
        super().__init__(ml_fit.with_assumptions(), probability, confidence, accuracy)
        self._tail, self._only_at = 1 - confidence, only_at
        self._at_decade: dict[float, float] = {}
        lives = ml_fit.likelihood.problem.sample.y
        self._decades = (round(lives.min()), math.ceil(lives.max()) + 1) if only_at is None else (0, 0)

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
        critical, claimed = np.full(len(decades), self._plain), np.full(len(decades), _FIRST_GUESS * self._plain)
        open_, margin = np.isfinite(line.x + line.y), np.zeros(len(decades))
        if len(likelihood.modes) >= _LARGE_SAMPLE or not open_.any():
            return critical
        critical[open_], margin[open_], is_coarse = self._under_claims(
            line.taken(open_), claimed[open_], likelihood.resamples
        )
        likelihood.problem.checkpoint(0.5)
        # At a threshold the evidence is a few outcomes, and the critical value changes with the claim. The bound
        # is then where the claims begin to be rejected, each by its own simulation.
        open_[open_] = is_coarse & (margin[open_] > 0)
        for _ in range(_MOST_FURTHER_CLAIMS):
            if not open_.any():
                break
            inner, before = claimed[open_], margin[open_]
            outer = np.maximum(critical[open_], inner + _CLAIM_STEP)
            own, after, _ = self._under_claims(line.taken(open_), outer, max(likelihood.resamples, _DECIDING_CAMPAIGNS))
            between = inner + (outer - inner) * before / (before - np.minimum(after, 0))
            critical[open_] = np.where(after > 0, np.maximum(own, outer), between)
            claimed[open_], margin[open_] = outer, after
            open_ &= margin > 0
        return critical

    def _under_claims(self, line: SearchLine, roots: Floats, campaigns: int) -> tuple[Floats, Floats, Flags]:
        """Under the best curve whose claim has each root: the critical value, the margin by which the claim stands,
        and whether it lies at a threshold."""
        p, curve_of = self._probability, self._ml_fit.likelihood.curve
        _, truths = find_bounds(self._ml_fit, line, p, lambda _, points: roots[points], ROUGH)
        curves = [curve_of(theta) for theta in truths]
        # The claim must hold exactly for the curve that is simulated.
        points = zip(curves, line.x, line.y, strict=True)
        x, y = np.array(
            [(each.strength(y, p), y) if self._only_at is None else (x, each.life(x, p)) for each, x, y in points]
        ).T
        is_new = np.append(True, ~(np.abs(np.diff(x)) < _SAME_STRESS) | (np.diff(roots) != 0))
        simulated = self._simulated_roots(truths[is_new], x[is_new], y[is_new], campaigns)
        critical = np.maximum(1.5 * _FIRST_GUESS * self._plain, roots)
        margin, is_coarse = np.zeros(len(roots)), np.zeros(len(roots), dtype=bool)
        for at, place in enumerate((np.cumsum(is_new) - 1).tolist()):
            if place in simulated:
                is_coarse[at] = curves[at].is_at_threshold(float(x[at]))
                tail = self._tail * (self._ml_fit.likelihood.allowance if is_coarse[at] else 1)
                critical[at], margin[at] = _tested(roots[at], *simulated[place], tail, is_coarse[at])
        return critical, margin, is_coarse

    def _simulated_roots(self, truths: Floats, x: Floats, y: Floats, wanted: int) -> dict[int, tuple[Floats, Floats]]:
        """For each curve whose campaigns can be fitted: roots of its claim, and how many campaigns each stands for."""
        likelihood, p = self._ml_fit.likelihood, self._probability
        specimens = len(likelihood.modes)
        count = max(round(wanted * min(1, 40 / specimens)), math.ceil(10 / self._tail))
        campaigns, sets = simulated_campaigns(likelihood, [likelihood.curve(theta) for theta in truths], count)
        objective = likelihood.objective(campaigns)
        chosen: dict[int, tuple[Indices, Floats]] = {}
        for at in (at for at, own in enumerate(sets) if len(own) and np.isfinite(x[at] + y[at])):
            ranks = foretold_ranks(self._ml_fit, objective, truths[at], sets[at], (x[at, None], y[at, None], p))
            taken, weights = stratified(ranks, self._tail, specimens)
            chosen[at] = sets[at][taken], weights
        if not chosen:
            return {}
        taken = np.concatenate([each for each, _ in chosen.values()])
        objective, owner = likelihood.objective(campaigns.taken(taken)), taken // count
        maxima = refit(likelihood, objective, truths[owner], SIMULATED)
        starts = [truths[owner], *likelihood.other_starts(maxima[0])]
        found, _ = signed_roots(likelihood, objective, maxima, (x[owner], y[owner], p), starts, SIMULATED)
        return {at: (found[owner == at], weights) for at, (_, weights) in chosen.items()}


def _tested(root: float, simulated: Floats, weights: Floats, tail: float, is_coarse: bool) -> tuple[float, float]:
    """The critical value, and by how much the observed root's p-value exceeds `tail`, as a normal score.

    Campaigns with the observed pattern of outcomes count half (mid-p). In full, a 90 % bound would hold in 99 %.
    """
    total, order = weights.sum() + 1, np.argsort(-simulated)
    counted = weights * np.where(is_coarse & (np.abs(simulated - root) < _SAME_ROOT), 0.5, 1)
    p_value = (weights @ NORMAL.cdf((simulated - root) / _SAME_ROOT) + 0.5) / total
    critical = np.interp(tail * total, np.cumsum(counted[order]), simulated[order])
    return float(critical), float(NORMAL.quantile(p_value) - NORMAL.quantile(tail))
