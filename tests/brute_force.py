"""A reference for the global maximum: the same likelihood and limits, climbed from very many random starts."""

from unittest.mock import patch

import numpy as np

from fatigue_core.analysis.fitting import fit_series
from fatigue_core.estimation import engine, optimiser
from fatigue_core.estimation.factors import Line, Threshold


def _random_starts(structure, sample, frame, count, random):
    x, y = frame.scaled(sample.x[sample.failed]), sample.y[sample.failed]
    columns = []
    for factor in structure.factors:
        if isinstance(factor, Line):
            first, second = random.integers(len(x), size=(2, count))
            apart = np.abs(x[first] - x[second]) > 0.05
            through_both = (y[first] - y[second]) / np.where(apart, x[first] - x[second], 1)
            slope = np.where(apart, np.minimum(through_both, 0), -random.uniform(0, 3, count))
            columns += [y[first] - slope * x[first], slope, random.uniform(-3, 0, count)]
        elif isinstance(factor, Threshold):
            columns += [random.uniform(-1.3, 1.1, count), random.uniform(-3, 0.7, count)]
        else:
            columns += [random.uniform(-1.2, 1.2, count), np.zeros(count)]
    return np.column_stack(columns)


def best_log_likelihood(series, starts, seed=0):
    random = np.random.default_rng(seed)

    def climb(search, _own_starts):
        theta = _random_starts(search.structure, search.problem.sample, search.frame, starts, random)
        peaks = [optimiser.maximise(search.likelihood, part, search.region) for part in np.split(theta, starts // 50)]
        return max(filter(None, peaks), key=lambda peak: peak.value)

    with (
        patch.multiple(engine.Search, climb=climb, improve=lambda _search, peak, _starts: peak),
        patch.object(optimiser, "_SURVIVORS", {40: 8}),
    ):
        return fit_series(series).log_likelihood
