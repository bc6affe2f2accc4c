"""A reference for the global maximum: the same likelihood and limits, maximised from very many random starts."""

from unittest.mock import patch

import numpy as np

from fatigue_core.analysis.fitting import fit_series
from fatigue_core.estimation import optimiser
from fatigue_core.estimation.factors import Line, Threshold
from fatigue_core.estimation.structure_likelihood import StructureLikelihood


def _random_starts(structure, sample, scaling, count, random):
    x, y = scaling.scaled(sample.x[sample.failed]), sample.y[sample.failed]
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

    def from_random_starts(likelihood, _own_starts, so_far=None):
        if so_far:
            return so_far
        theta = _random_starts(likelihood.structure, likelihood.problem.sample, likelihood.scaling, starts, random)
        maxima = [
            optimiser.maximise(likelihood.of_sample, part, likelihood.region) for part in np.split(theta, starts // 50)
        ]
        return max(filter(None, maxima), key=lambda maximum: maximum.value)

    with (
        patch.object(StructureLikelihood, "maximise", from_random_starts),
        patch.object(optimiser, "_SURVIVORS", {40: 8}),
    ):
        return fit_series(series).log_likelihood
