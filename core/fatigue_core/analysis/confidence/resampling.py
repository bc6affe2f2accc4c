"""Campaigns like the real one, simulated from a fitted curve and fitted again."""

import math
from collections.abc import Sequence

import numpy as np

from fatigue_core.analysis.confidence.profile import ROUGH, Accuracy, best_of_starts
from fatigue_core.data.arrays import Floats, Indices
from fatigue_core.data.sample import each_input
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.likelihood import LogLikelihood
from fatigue_core.estimation.observations import SURVIVED, Observations
from fatigue_core.estimation.optimiser import Objective
from fatigue_core.estimation.problem import Problem
from fatigue_core.estimation.starts import spread_evenly

# A test without a limit must still end somewhere if the model lets it run for ever.
_DECADES_BEYOND = 4


def stopping_lives(problem: Problem) -> Floats:
    """The log10 life at which each specimen's test would have been stopped."""
    sample = problem.sample
    limit = math.log10(stopped_at) if (stopped_at := problem.series.runout_limit) else -math.inf
    return np.where(sample.failed, np.where(sample.y <= limit, limit, sample.y.max() + _DECADES_BEYOND), sample.y)


def simulated_campaigns(
    likelihood: LogLikelihood, curves: Sequence[LifeCurve], count: int
) -> tuple[Observations, list[Indices]]:
    """So many from each curve, on the campaign's own levels and limits, with origins known where they were.

    Also each curve's sets, less those too thin to be fitted, as the real one would have been; none if that is most.
    """
    problem, modes = likelihood.problem, np.array(likelihood.modes, dtype=str)
    sample, limits = problem.sample, stopping_lives(problem)
    x, tested = np.tile(sample.x, (count, 1)), each_input(sample.inputs, lambda values: np.tile(values, (count, 1)))
    inputs, draws = [], []
    for curve in curves:
        random = np.random.default_rng(problem.options["seed"])
        inputs.append(curve.draw_inputs(tested, random))
        draws.append(curve.given(inputs[-1]).draw(x, random))
    y, mode = map(np.vstack, zip(*draws, strict=True))
    names = list(dict.fromkeys([*curves[0].modes, "", SURVIVED]))
    known = np.where(sample.failed, modes != "", np.mean(modes[sample.failed] != "") > 0.5)
    kind = np.where(y >= limits, names.index(SURVIVED), np.where(known, mode, names.index("")))
    usable = np.ones(len(y), dtype=bool)
    for code, name in enumerate(names[:-1]):
        real = np.count_nonzero(sample.failed & (modes == name))
        usable &= (kind == code).sum(axis=1) >= (min(real, 3) if name or real == sample.failures else 0)
    sets = [
        first + np.flatnonzero(own & (own.mean() >= 0.25))
        for first, own in zip(range(0, len(y), count), usable.reshape(-1, count), strict=True)
    ]
    stacked = {name: np.vstack([each[name] for each in inputs]) for name in tested}
    return Observations.sorted_by_kind(
        np.broadcast_to(sample.x, y.shape), np.clip(y, -5, limits), kind, names, stacked
    ), sets


def stratified(scores: Floats, tail: float, specimens: int) -> tuple[Indices, Floats]:
    """Which campaigns to refit for a quantile in the upper `tail`, and how many each stands for.

    All of those with the highest scores are taken, and ever fewer of the rest. Poor scores add noise, but no bias.
    The fewer the specimens, the poorer the scores and the cheaper a refit, so the more are taken.
    """
    order, ends = np.argsort(-scores, kind="stable"), [round(min(share * tail, 1) * len(scores)) for share in (1.6, 4)]
    thinning = 1, min(math.ceil(specimens / 12), 4), min(math.ceil(specimens / 4), 12)
    strata = [
        (part, spread_evenly(part, math.ceil(len(part) / every)))
        for part, every in zip(np.split(order, ends), thinning, strict=True)
    ]
    weights = [np.full(len(taken), len(part) / max(len(taken), 1)) for part, taken in strata]
    return np.concatenate([taken for _, taken in strata]), np.concatenate(weights)


def refit(
    likelihood: LogLikelihood, objective: Objective, starts: Floats, accuracy: Accuracy = ROUGH
) -> tuple[Floats, Floats]:
    """θ̂ and ℓ̂ of each data set, from near its row of `starts`."""
    return best_of_starts(
        likelihood, objective, [starts, *likelihood.other_starts(starts)], np.arange(len(starts)), accuracy
    )
