"""Lower confidence bounds for single readings."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from fatigue_core.analysis.comparison.second_opinion import SecondOpinion
from fatigue_core.analysis.confidence.uncertainty import NO_BOUND, Uncertainty
from fatigue_core.analysis.fitting import Fit, Reading
from fatigue_core.data.notices import Notice


def lower_bounds(
    fit: Fit, confidence: float, lives: Sequence[Reading] = (), strengths: Sequence[Reading] = ()
) -> tuple[list[Reading], list[Reading]]:
    """The readings from `fit.life` and `fit.strength`, each with its one-sided bound and that bound's notices."""
    uncertainty, opinion = Uncertainty(fit), SecondOpinion(fit.series, fit.solution.problem.checkpoint)
    bound_at = cache(lambda probability: uncertainty.bound(probability, confidence))

    def bounded(reading: Reading, is_life: bool) -> Reading:
        # A strength may be missing because it is infinite, and then it still has a bound.
        is_searched = not is_life and fit.solution.ml_fit and fit.solution.only_at is None
        if reading.cycles is None or (reading.stress is None and not is_searched):
            return reading
        if uncertainty.obstacle:
            return replace(reading, notices=(*reading.notices, Notice("no_bound", uncertainty.obstacle)))
        bound, given = bound_at(reading.probability), np.log10([reading.stress or 0.0 if is_life else reading.cycles])
        found = float((bound.life(given) if is_life else bound.strength(given))[0])
        notices = (*reading.notices, *uncertainty.notices())
        if math.isnan(found):
            return replace(reading, notices=(*notices, NO_BOUND))
        if math.isfinite(found) and reading.probability:
            x, y = (given, np.array([found])) if is_life else (np.array([found]), given)
            notices += tuple(opinion.bound_notices(fit, x, y, reading.probability, confidence))
        return replace(reading, lower=10**found if found < 300 else math.inf, notices=notices)

    return [bounded(each, True) for each in lives], [bounded(each, False) for each in strengths]
