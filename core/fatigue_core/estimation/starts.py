"""Starting values, in the slots that the optimiser uses."""

import math
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from fatigue_core.data.arrays import Floats

_LEAST_START_SCATTER = 0.05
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


def spread_evenly(values: NDArray[_Item], most: int) -> NDArray[_Item]:
    """At most so many of the values, from the first to the last."""
    return values if len(values) <= most else values[np.linspace(0, len(values) - 1, most).round().astype(int)]
