"""The test that would pin down a threshold which the data leave open."""

import math

import numpy as np

from fatigue_core.data.messages import tr
from fatigue_core.estimation.factors import Threshold, Values
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.abilities import NextTest

# In log10 stress: a gap of 4 % is about as narrow as strength scatters, and 2 % is a step aside.
_NARROW_GAP, _ASIDE, _BEYOND = 0.017, 0.009, 0.035
_MOST_REPEATS = 4


def identifying_tests(
    problem: Problem, threshold: Threshold, values: Values, bracket: tuple[float, float] | None, aim: str
) -> list[NextTest]:
    sample, text, label = problem.sample, problem.series.level_text, threshold.label
    centre = values[threshold.names[0]]
    low, high = bracket or (centre, centre)
    is_aim = threshold.names[0] == f"mu_{aim}"
    if math.isinf(low):
        # Where run-outs have begun, going lower would only bring more of them.
        worthwhile = sample.failed[sample.level_index == 0].all()
        reason = tr(
            "No {label} shows yet, so test below the lowest level, {stress}.",
            label=label,
            stress=text(10 ** sample.x[0]),
        )
        return [NextTest(10 ** (sample.x[0] - _BEYOND), reason)] if worthwhile else []
    if math.isinf(high):
        reason = tr(
            "No {label} shows yet, so test above the highest level, {stress}.", label=label, stress=text(10**low)
        )
        return [NextTest(10 ** (low + _BEYOND), reason)] if is_aim else []
    if 0 < 10**high - 10**low < 1.5 * problem.series.plan.step:
        tests = {x: np.count_nonzero(np.abs(sample.x - x) < 1e-3) for x in (low, high)}
        reason = tr(
            "The rig has no setting in the gap around the {label}; repeats on its two sides can show the scatter.",
            label=label,
        )
        return [NextTest(10**x, reason) for x in sorted(tests, key=tests.__getitem__) if tests[x] < _MOST_REPEATS]
    if high - low > _NARROW_GAP:
        reason = tr(
            "The {label} lies between {low} and {high}; a test in the middle halves that gap.",
            label=label,
            low=text(10**low),
            high=text(10**high),
        )
        return [NextTest(10 ** ((low + high) / 2), reason)]
    # Halving a gap for ever would never make the outcomes overlap, which is what shows the scatter.
    sides = {
        low - _ASIDE: tr("The scatter of the {label} is unknown; a test just below it can show that.", label=label),
        high + _ASIDE: tr("The scatter of the {label} is unknown; a test just above it can show that.", label=label),
    }
    tried = {x: np.count_nonzero(np.abs(sample.x - x) < 0.6 * _ASIDE) for x in sides}
    return [NextTest(10**x, sides[x]) for x in sorted(sides, key=tried.__getitem__) if tried[x] < 2]
