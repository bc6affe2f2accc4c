"""The 95 % interval of any smooth function of θ, from its profile likelihood.

A penalty pulls the function towards a target. Wherever that ends is a point of the profile, so no target need be met.
"""

import math
from collections.abc import Callable

import numpy as np

from fatigue_core.analysis.confidence.profile import Accuracy, best_of_starts
from fatigue_core.data.arrays import Floats, Indices
from fatigue_core.estimation.families import special
from fatigue_core.estimation.likelihood import LogLikelihood, MaximumLikelihoodFit
from fatigue_core.estimation.optimiser import Derivatives

# For a function in log10: its distances from the estimate, round by round, and how stiffly it is held at each.
_DISTANCES = np.geomspace(0.03, 4.0, 12).reshape(2, 6)
_STIFFNESS = 100.0
_ACCURACY = Accuracy(1e-4, 60)
_DIFFERENCE = 1e-6
# θ, its distance from the estimate, and its root.
_Point = tuple[Floats, float, float]


def critical_root(failures: int, coefficients: int) -> float:
    """The root of the likelihood ratio that is exact for a regression with so many coefficients."""
    freedom = max(failures - coefficients, 1)
    return math.sqrt((freedom + coefficients) * math.log1p(special().stdtrit(freedom, 0.975) ** 2 / freedom))


def derived_interval(
    ml_fit: MaximumLikelihoodFit, function: Callable[[Floats], Floats], critical: float
) -> tuple[float | None, float | None]:
    """`function` takes θ as its last axis. An end more than four from the estimate is open, and None."""
    low, high = (_end(ml_fit, function, critical, side) for side in (-1, 1))
    return low, high


def _end(
    ml_fit: MaximumLikelihoodFit, function: Callable[[Floats], Floats], critical: float, side: int
) -> float | None:
    best, centre = ml_fit.maximum, float(function(ml_fit.maximum.theta))

    def profile(distances: Floats, near: Floats) -> tuple[Floats, Floats, Floats]:
        theta = _pulled(ml_fit.likelihood, function, centre + side * distances, _STIFFNESS / distances**2, near)
        loss = np.nan_to_num(best.value - ml_fit.likelihood.evaluate(theta)[0], nan=1e6)
        return theta, side * (function(theta) - centre), np.sqrt(2 * np.maximum(loss, 0))

    inner, outer = (best.theta, 0.0, 0.0), None
    for distances in _DISTANCES:
        inner, outer = _bracket(inner, outer, profile(distances, inner[0]), critical)
        if outer:
            inner, outer = _bracket(
                inner, outer, profile(np.linspace(inner[1], 1.1 * outer[1], 7)[1:], inner[0]), critical
            )
        if outer:
            return centre + side * float(np.interp(critical, [inner[2], outer[2]], [inner[1], outer[1]]))
    return None


def _bracket(
    inner: _Point, outer: _Point | None, found: tuple[Floats, Floats, Floats], critical: float
) -> tuple[_Point, _Point | None]:
    """The farthest point that the data accept, and the nearest beyond it."""
    points = [inner, *([outer] if outer else []), *zip(*found, strict=True)]
    inner = max((each for each in points if each[2] < critical), key=lambda each: each[1])
    return inner, min((each for each in points if each[1] > inner[1]), key=lambda each: each[1], default=None)


def _pulled(
    likelihood: LogLikelihood, function: Callable[[Floats], Floats], targets: Floats, stiffness: Floats, near: Floats
) -> Floats:
    shifts = _DIFFERENCE * np.vstack([np.zeros(len(near)), np.eye(len(near))])

    def penalised(theta: Floats, sets: Indices) -> Derivatives:
        (value, gradient, hessian), around = likelihood.evaluate(theta), function(theta[:, None] + shifts)
        off, slope = around[:, 0] - targets[sets], (around[:, 1:] - around[:, :1]) / _DIFFERENCE
        pull = stiffness[sets, None] * slope
        return (
            value - stiffness[sets] / 2 * off**2,
            gradient - off[:, None] * pull,
            hessian - pull[:, :, None] * slope[:, None],
        )

    start = np.tile(near, (len(targets), 1))
    starts = [start, *likelihood.other_starts(start)]
    return best_of_starts(likelihood, penalised, starts, np.arange(len(targets)), _ACCURACY)[0]
