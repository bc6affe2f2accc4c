"""Starting values, in the slots that the optimiser uses."""

import math
from contextlib import suppress
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.estimation.families import Family

_LEAST_START_SCATTER = 0.05
_MOST_STEPS = 8
_Item = TypeVar("_Item", bound=np.generic)


def line_through(scaled_x: Floats, y: Floats, fallback_slope: float = -1.0) -> tuple[float, float, float]:
    """Location, slope and ln scale of the line through these points. Points on one level take the fallback slope."""
    count = len(y)
    x_mean, y_mean = float(scaled_x.sum()) / count, float(y.sum()) / count
    dx, dy = scaled_x - x_mean, y - y_mean
    sum_of_squares = float(dx @ dx)
    slope = float(dx @ dy) / sum_of_squares if sum_of_squares > 1e-3 else fallback_slope
    residual = dy - slope * dx
    scatter = max(math.sqrt(float(residual @ residual) / count), _LEAST_START_SCATTER)
    return y_mean - slope * x_mean, slope, math.log(scatter)


def censored_line(scaled_x: Floats, y: Floats, failed: Flags, family: Family) -> tuple[float, float, float]:
    """As `line_through`, carried to the maximum of the likelihood if a few plain Newton steps get there.

    They cost a third of the optimiser's, and the likelihood is concave in (location, slope, 1)/scale.
    """
    location, slope, log_scale = start = line_through(scaled_x, y)
    design = np.array([np.full(len(y), -1.0), -scaled_x, y - location])
    parts = [(design[:, failed], family.log_density), (design[:, ~failed], family.log_survival)][
        : 2 - int(failed.all())
    ]
    point, failures = np.array([0.0, slope, 1.0]) / math.exp(log_scale), parts[0][0].shape[1]
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        for _ in range(_MOST_STEPS):
            gradient, hessian = np.zeros(3), np.zeros((3, 3))
            gradient[2], hessian[2, 2] = failures / point[2], -failures / point[2] ** 2
            for columns, terms in parts:
                _, first, second = terms(point @ columns)
                gradient += columns @ first
                hessian += (columns * second) @ columns.T
            step = np.linalg.solve(hessian, gradient)
            point -= step
            if not 0 < point[2] < 1 / _LEAST_START_SCATTER:
                break
            if -1e-5 < gradient @ step <= 0:
                return location + point[0] / point[2], point[1] / point[2], -math.log(point[2])
    return start


def spread_evenly(values: NDArray[_Item], most: int) -> NDArray[_Item]:
    """At most so many of the values, from the first to the last."""
    return values if len(values) <= most else values[np.linspace(0, len(values) - 1, most).round().astype(int)]
