"""Whether two series differ, by the curves that each makes plausible."""

import math

import numpy as np

from fatigue_core.analysis.comparison.difference import StrengthRatio, Test
from fatigue_core.analysis.fitting import Fit
from fatigue_core.data.arrays import Floats
from fatigue_core.estimation.families import special
from fatigue_core.models.abilities import HasPosterior

_CURVES = 600


def plausible_differences(one: Fit, other: Fit) -> tuple[list[Test], StrengthRatio]:
    """A p-value here is how far out in the plausible differences "no difference" lies."""
    cycles = one.series.analysis.reference_cycles
    shortest = max(fit.sample.y[fit.sample.failed].min() for fit in (one, other))
    longest = min(fit.sample.y.max() for fit in (one, other))
    # Series that share no lives are compared in the gap between them.
    y = np.append(math.log10(cycles), shortest + (longest - shortest) * np.array([0.1, 0.5, 0.9]))
    (medians, values), (other_medians, other_values) = (_plausible(fit, y) for fit in (one, other))
    roles = {each.name: each.role for each in (*one.declared.values(), *one.solution.derived)}
    names = [name for name in values if roles[name] and name not in one.series.analysis.fixed]
    figures = [np.column_stack([x[:, 1:], own["T_S"]]) for x, own in ((medians, values), (other_medians, other_values))]
    tests = [_test("curve", "", *figures)]
    tests += [_test(roles[name], name, values[name][:, None], other_values[name][:, None]) for name in names]
    first, second = (fit.strength(cycles, 0.5).stress or math.nan for fit in (one, other))
    low, middle, high = np.quantile(other_medians[:, :1] - medians[:, 0], [0.025, 0.5, 0.975]).tolist()
    ratio = second / first
    return tests, StrengthRatio(cycles, ratio, ratio * 10 ** (low - middle), ratio * 10 ** (high - middle))


def _plausible(fit: Fit, y: Floats) -> tuple[Floats, dict[str, Floats]]:
    """Log10 median strengths, and the logarithms of the slope and of the widths of scatter."""
    assert isinstance(fit.solution, HasPosterior)
    values = {
        name: np.log(each if name == "k" else np.log(each))
        for name, each in fit.solution.plausible_values(_CURVES).items()
    }
    return fit.solution.plausible(_CURVES).strength(y, 0.5), values


def _test(subject: str, parameter: str, first: Floats, second: Floats) -> Test:
    """Wald's, on figures [curve, figure]."""
    apart = second.mean(axis=0) - first.mean(axis=0)
    covariance = np.atleast_2d(np.cov(first.T) + np.cov(second.T))
    statistic = float(apart @ np.linalg.pinv(covariance) @ apart)
    return Test(subject, parameter, statistic, len(apart), float(special().chdtrc(len(apart), statistic)))
