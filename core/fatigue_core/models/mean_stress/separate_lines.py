"""Whether one form describes all ratios: a likelihood-ratio test against a line for each, with one scatter."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fatigue_core.data.arrays import Flags
from fatigue_core.estimation.censored_regression import censored_regression
from fatigue_core.estimation.families import special
from fatigue_core.estimation.optimiser import maximise
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.mean_stress.curve import RatioCurve
from fatigue_core.models.mean_stress.groups import Group
from fatigue_core.models.mean_stress.likelihood import LINE, WITHOUT_LIMIT, RatioLikelihood


@dataclass(frozen=True, eq=False)
class OwnLine:
    """y = a + b·x in the series' quantity, between the log10 `lives` of the group's failures."""

    group: Group
    a: float
    b: float
    lives: tuple[float, float]


@dataclass(frozen=True, eq=False)
class SeparateLines:
    lines: list[OwnLine]
    statistic: float
    freedom: int
    p: float


def separate_lines(
    problem: Problem, likelihood: RatioLikelihood, theta: np.ndarray, groups: list[Group]
) -> SeparateLines | None:
    """None where the groups hold too few failures to have more to say than the form does."""
    sample, columns, sloped = problem.sample, [], []
    groups = [each for each in groups if (each.members & sample.failed).any()]
    if len(groups) < 2:
        return None
    used = np.any([each.members for each in groups], axis=0) & ~_under_limit(problem, likelihood.curve(theta))
    for group in groups:
        failures = group.members & sample.failed
        columns.append(group.members * 1.0)
        if sample.count_levels(failures) > 1:
            sloped.append((group, len(columns) - 1, float(sample.x[failures].mean())))
            columns.append(group.members * (sample.x - sloped[-1][2]))
        else:
            # A line without a slope says nothing about run-outs on other levels.
            used &= ~group.members | failures
    form = likelihood.form
    freedom = len(columns) - len(problem.free(("a", "b", *([form.parameter.name] if form.parameter else []))))
    spare = sample.failures - len(columns)
    if freedom < 1 or spare < 2:
        return None
    free_scatter = replace(problem, fixed={name: value for name, value in problem.fixed.items() if name != "sigma"})
    joint = replace(likelihood, problem=free_scatter, structure=WITHOUT_LIMIT)
    objective = joint.objective(replace(joint.observations, weight=used[None] * 1.0))
    held = maximise(objective, np.append(theta[: LINE.slots], theta[-1])[None], joint.region)
    if held is None:
        return None
    apart = censored_regression(np.array(columns).T[used], sample.y[used], sample.failed[used])
    statistic = max(2 * (apart.log_likelihood - held.value), 0.0)
    # As an F ratio it is exact without run-outs, where the usual χ² rejects too often on small series.
    ratio = math.expm1(min(statistic / sample.failures, 100)) * spare / freedom
    lines = []
    for group, at, centre in sloped:
        height, slope = apart.coefficients[at : at + 2].tolist()
        lives = sample.y[group.members & sample.failed]
        lines.append(OwnLine(group, height - slope * centre, slope, (float(lives.min()), float(lives.max()))))
    return SeparateLines(lines, statistic, freedom, float(special().fdtrc(freedom, spare, ratio)))


def _under_limit(problem: Problem, curve: RatioCurve) -> Flags:
    """The run-outs that the fatigue limit explains better than the line. They say nothing about any line."""
    sample = problem.sample
    own = curve.given(sample.inputs)
    lasting = 1 - own.probability(sample.x, sample.y)
    return np.asarray(~sample.failed & (1 - own.probability(sample.x, 300.0) > lasting / 2))
