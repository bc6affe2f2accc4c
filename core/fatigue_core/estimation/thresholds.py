"""Thresholds that the tested levels cannot resolve.

Where outcomes change abruptly between two levels, or mix on one level only, the likelihood is flat and the optimiser
stops anywhere on the flat. This moves the threshold to one agreed place, and says what the data do show.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import tr
from fatigue_core.data.series import Series
from fatigue_core.estimation.factors import STRENGTH_SCATTER_RANGE, THRESHOLD_REACH, Scaling, Threshold
from fatigue_core.estimation.likelihood import LogLikelihood
from fatigue_core.estimation.optimiser import Maximum

_SAME_LIKELIHOOD = 1e-4
_SHARPEST = STRENGTH_SCATTER_RANGE[0]
_MOST_LEVELS = 40


@dataclass(frozen=True, eq=False)
class Unresolved:
    """The threshold's agreed place, the stresses (in log10) that bracket it, and what to tell the user."""

    theta: Floats
    bracket: tuple[float, float]
    parameters: tuple[str, ...]
    note: str


@dataclass(frozen=True)
class _Place:
    mu: float
    low: float
    high: float


def settle(
    factor: Threshold, span: slice, maximum: Maximum, likelihood: LogLikelihood, scaling: Scaling
) -> Unresolved | None:
    """None if the data determine this threshold."""
    problem = likelihood.problem
    fixed, series = problem.fixed, problem.series
    mu_name, sigma_name = factor.names
    mu, sigma = factor.values(maximum.theta[span], scaling).values()
    sharp = fixed.get(sigma_name, _SHARPEST)

    def placed(places: list[_Place]) -> Floats:
        theta = np.tile(maximum.theta, (len(places), 1))
        theta[:, span] = [factor.slots_of(place.mu, sharp, scaling) for place in places]
        return theta

    def as_likely(places: list[_Place]) -> list[_Place]:
        theta = placed(places)
        good = likelihood.region.contains(theta) & (likelihood.evaluate(theta)[0] > maximum.value - _SAME_LIKELIHOOD)
        return [place for place, keep in zip(places, good, strict=True) if keep]

    if mu_name in fixed:
        if sigma_name in fixed or not as_likely(here := [_Place(mu, mu, mu)]):
            return None
        note = tr(
            "No specimen was tested close enough to the {label} to show its scatter, so the curves are too close "
            "together there. Test just above and below {stress}, or fix the scatter.",
            label=factor.label,
            stress=series.stress_text(10**mu),
        )
        return Unresolved(placed(here)[0], (mu, mu), (sigma_name,), note)

    levels = np.unique(problem.sample.x)
    levels = np.sort(levels[np.argsort(np.abs(levels - mu), kind="stable")[:_MOST_LEVELS]]).tolist()
    below = _Place(scaling.lowest - THRESHOLD_REACH, -np.inf, scaling.lowest)
    above = _Place(scaling.highest + THRESHOLD_REACH, scaling.highest, np.inf)
    flat = as_likely([below, *(_Place((low + high) / 2, low, high) for low, high in pairwise(levels)), above])
    if flat:
        low, high = flat[0].low, flat[-1].high
        whole = [_Place((low + high) / 2, low, high)] if np.isfinite([low, high]).all() else []
        place = next(iter(whole and as_likely(whole)), above if flat[-1] is above and low > -np.inf else flat[0])
        return Unresolved(placed([place])[0], (low, high), factor.names, _gap_note(factor, low, high, series))

    nearest = min(levels, key=lambda level: abs(level - mu))
    ridge = as_likely([_Place(nearest - (nearest - mu) / sigma * sharp, nearest, nearest)])
    if sigma_name in fixed or not ridge or np.count_nonzero(np.abs(np.array(levels) - mu) < 4 * sharp) > 1:
        return None
    note = tr(
        "The {label} lies near {stress}. Outcomes are mixed on this one level only, so its scatter is unknown and the "
        "curves are too close together there. Test a little above and below it.",
        label=factor.label,
        stress=series.level_text(10**nearest),
    )
    return Unresolved(placed(ridge)[0], (nearest, nearest), (sigma_name,), note)


def _gap_note(factor: Threshold, low: float, high: float, series: Series) -> str:
    if low == -np.inf:
        lowest = series.level_text(10**high) if high < np.inf else tr("the tested stresses")
        return tr(
            "The data show no {label}: if there is one, it lies below {lowest}. Test lower to find it.",
            label=factor.label,
            lowest=lowest,
        )
    if high == np.inf:
        highest = series.level_text(10**low)
        return tr(
            "The data show no {label}: if there is one, it lies above {highest}. Test higher to find it.",
            label=factor.label,
            highest=highest,
        )
    return tr(
        "The {label} lies between {low} and {high}; no specimen shows where, so its scatter is unknown and the curves "
        "take the middle. Test near {middle}.",
        label=factor.label,
        low=series.level_text(10**low),
        high=series.level_text(10**high),
        middle=series.stress_text(10 ** ((low + high) / 2)),
    )
