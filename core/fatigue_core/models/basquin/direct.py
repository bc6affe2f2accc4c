"""The straight line's maximum by plain Newton steps, at a third of the general optimiser's cost."""

import math
from contextlib import suppress

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.estimation.families import Family
from fatigue_core.estimation.optimiser import Maximum
from fatigue_core.estimation.starts import line_through

_MOST_STEPS = 9


def direct_maximum(scaled_x: Floats, y: Floats, failed: Flags, family: Family) -> Maximum | None:
    """In the line's slots; None if the steps stray. The log-likelihood is concave in (location, slope, 1)/scale."""
    location, slope, log_scale = line_through(scaled_x, y)
    design = np.array([np.full(len(y), -1.0), -scaled_x, y - location])
    of_failures, of_runouts = design[:, failed], design[:, ~failed]
    point, failures = np.array([0.0, slope, 1.0]) / math.exp(log_scale), of_failures.shape[1]
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        for _ in range(_MOST_STEPS):
            density, survival = family.log_density(point @ of_failures), family.log_survival(point @ of_runouts)
            gradient = of_failures @ density[1] + of_runouts @ survival[1]
            hessian = (of_failures * density[2]) @ of_failures.T + (of_runouts * survival[2]) @ of_runouts.T
            gradient[2] += failures / point[2]
            hessian[2, 2] -= failures / point[2] ** 2
            step, precision = np.linalg.solve(hessian, gradient), point[2]
            point = point - step
            if not 0 < point[2] < 1e3:
                break
            if 0 <= (gain := -0.5 * float(gradient @ step)) < 1e-9:
                value = float(density[0].sum() + survival[0].sum()) + failures * math.log(precision) + gain
                theta = np.array([location + point[0] / point[2], point[1] / point[2], -math.log(point[2])])
                by_slot = np.array([[point[2], 0, 0], [0, point[2], 0], -point])
                return Maximum(theta, value, np.zeros(3), by_slot @ hessian @ by_slot.T)
    return None
