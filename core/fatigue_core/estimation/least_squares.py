"""Least squares on the same optimiser, for the methods that have no likelihood."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Floats, Indices
from fatigue_core.estimation.optimiser import Derivatives, Objective

_STEP = 1e-6


def sum_of_squares(residuals: Callable[[Floats, Indices], Floats]) -> Objective:
    """Minus half the sum of squared `residuals` [start, point], with the Gauss-Newton Hessian."""

    def objective(theta: Floats, sets: Indices) -> Derivatives:
        count, size = theta.shape
        shifted = theta[:, None] + _STEP * np.vstack([np.zeros(size), np.eye(size)])
        found = residuals(shifted.reshape(-1, size), np.repeat(sets, size + 1)).reshape(count, size + 1, -1)
        here, jacobian = found[:, 0], (found[:, 1:] - found[:, :1]) / _STEP
        gradient = -(jacobian @ here[:, :, None])[:, :, 0]
        return -0.5 * (here * here).sum(axis=1), gradient, -jacobian @ jacobian.transpose(0, 2, 1)

    return objective


@dataclass(frozen=True)
class Regression:
    intercept: float
    slope: float
    # Of the residuals, with one degree of freedom less for each coefficient that was estimated. NaN if none is left.
    deviation: float


def regress(x: Floats, y: Floats, intercept: float | None = None, slope: float | None = None) -> Regression:
    """The least-squares line of y on x, with either coefficient given or not."""
    freedom = len(x) - (intercept is None) - (slope is None)
    if slope is None:
        dx, dy = (x - x.mean(), y - y.mean()) if intercept is None else (x, y - intercept)
        slope = float(dx @ dy / (dx @ dx))
    if intercept is None:
        intercept = float(np.mean(y - slope * x))
    residual = y - intercept - slope * x
    return Regression(intercept, slope, float(np.sqrt(residual @ residual / freedom)) if freedom > 0 else np.nan)
