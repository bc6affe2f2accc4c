"""Campaigns like the real one, simulated from a fitted curve and fitted again."""

import math

import numpy as np

from fatigue_core.analysis.confidence.profile import ROUGH, best_of_starts
from fatigue_core.data.arrays import Floats, Indices
from fatigue_core.data.sample import each_input
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.likelihood import LogLikelihood
from fatigue_core.estimation.observations import SURVIVED, Observations
from fatigue_core.estimation.optimiser import Objective
from fatigue_core.estimation.problem import Problem

# A test without a limit must still end somewhere if the model lets it run for ever.
_DECADES_BEYOND = 4


def stopping_lives(problem: Problem) -> Floats:
    """The log10 life at which each specimen's test would have been stopped."""
    sample = problem.sample
    limit = math.log10(stopped_at) if (stopped_at := problem.series.runout_limit) else -math.inf
    return np.where(sample.failed, np.where(sample.y <= limit, limit, sample.y.max() + _DECADES_BEYOND), sample.y)


def simulated_campaigns(likelihood: LogLikelihood, curve: LifeCurve, count: int) -> Observations | None:
    """On the campaign's own levels and limits, with origins known where they were. Campaigns too thin to be
    fitted are left out, as the real one would have been; None if that is most of them."""
    problem, modes = likelihood.problem, np.array(likelihood.modes, dtype=str)
    sample, limits = problem.sample, stopping_lives(problem)
    random = np.random.default_rng(problem.options["seed"])
    x = np.tile(sample.x, (count, 1))
    inputs = curve.draw_inputs(each_input(sample.inputs, lambda values: np.tile(values, (count, 1))), random)
    y, mode = curve.given(inputs).draw(x, random)
    names = list(dict.fromkeys([*curve.modes, "", SURVIVED]))
    known = np.where(sample.failed, modes != "", np.mean(modes[sample.failed] != "") > 0.5)
    kind = np.where(y >= limits, names.index(SURVIVED), np.where(known, mode, names.index("")))
    fit_for_use = np.ones(count, dtype=bool)
    for code, name in enumerate(names[:-1]):
        real = np.count_nonzero(sample.failed & (modes == name))
        fit_for_use &= (kind == code).sum(axis=1) >= (min(real, 3) if name or real == sample.failures else 0)
    if fit_for_use.mean() < 0.25:
        return None
    return Observations.sorted_by_kind(x, np.clip(y, -5, limits), kind, names, inputs).taken(
        np.flatnonzero(fit_for_use)
    )


def refit(likelihood: LogLikelihood, objective: Objective, start: Floats, count: int) -> tuple[Floats, Floats]:
    """θ̂ and ℓ̂ of each of so many data sets, starting from near `start`."""
    starts = np.tile(start, (count, 1))
    sets: Indices = np.arange(count)
    return best_of_starts(likelihood, objective, [starts, *likelihood.other_starts(starts)], sets, ROUGH)
