"""A linear model with normal scatter, in which some responses are only lower limits."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.estimation.families import NORMAL

_MOST_STEPS = 60
_LEAST_SIGMA = 1e-6


@dataclass(frozen=True, eq=False)
class CensoredRegression:
    """`sigma` is the maximum-likelihood one. `covariance` allows for the `freedom` left, as least squares does."""

    coefficients: Floats
    sigma: float
    log_likelihood: float
    covariance: Floats
    freedom: int


def censored_regression(design: Floats, y: Floats, observed: Flags) -> CensoredRegression:
    """`design` is [specimen, coefficient], and its observed rows must determine the coefficients.

    The log-likelihood is concave in (coefficients, 1)/sigma, so Newton's method with halved steps finds its maximum.
    """
    count, size = int(observed.sum()), design.shape[1]
    start = np.linalg.lstsq(design[observed], y[observed])[0]
    rows = np.column_stack([-design, y - design @ start])
    seen, beyond = rows[observed], rows[~observed]

    def derivatives(point: Floats) -> tuple[float, Floats, Floats]:
        density, survival = NORMAL.log_density(seen @ point), NORMAL.log_survival(beyond @ point)
        gradient, hessian = density[1] @ seen + survival[1] @ beyond, (beyond.T * survival[2]) @ beyond - seen.T @ seen
        gradient[-1] += count / point[-1]
        hessian[-1, -1] -= count / point[-1] ** 2
        return float(density[0].sum() + survival[0].sum()) + count * math.log(point[-1]), gradient, hessian

    misses = np.where(observed, rows[:, -1], np.maximum(rows[:, -1], 0))
    point = np.append(np.zeros(size), 1 / max(math.sqrt(float(misses @ misses) / count), _LEAST_SIGMA))
    value, gradient, hessian = derivatives(point)
    for _ in range(_MOST_STEPS):
        step = -np.linalg.solve(hessian, gradient)
        if gradient @ step < 1e-14 or point[-1] >= 1 / _LEAST_SIGMA:
            break
        while (trial := point + step)[-1] <= 0 or (there := derivatives(trial))[0] < value - 1e-9:
            step = step / 2
        point, (value, gradient, hessian) = trial, there
    sigma, freedom = 1 / float(point[-1]), count - size
    jacobian = sigma * np.column_stack([np.eye(size), -sigma * point[:-1]])
    covariance = jacobian @ np.linalg.solve(-hessian, jacobian.T) * count / max(freedom, 1)
    return CensoredRegression(start + sigma * point[:-1], sigma, value, covariance, freedom)
