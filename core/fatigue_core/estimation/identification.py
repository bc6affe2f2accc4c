"""Which parameters a maximum really determines."""

from collections.abc import Mapping

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.estimation.estimates import Estimate, Status, plain_estimates
from fatigue_core.estimation.optimiser import Peak
from fatigue_core.estimation.region import Region


def covariance_root(peak: Peak, region: Region) -> Floats:
    """R with R·Rᵀ the covariance of the slots, holding the limits that the likelihood presses against."""
    held = region.slack(peak.theta) < 1e-7
    if held.any():
        held &= region.face(held)[1] @ peak.gradient < -1e-4
    projector = region.face(held)[0]
    curvature, axes = np.linalg.eigh(projector @ peak.hessian @ projector)
    return np.asarray(projector @ axes / np.sqrt(np.abs(curvature) + 1e-10))


def standard_errors(peak: Peak, region: Region) -> Floats:
    """By slot. Huge where the likelihood is flat."""
    return np.asarray(np.sqrt((covariance_root(peak, region) ** 2).sum(axis=1)))


def judged(
    values: Mapping[str, float], peak: Peak, region: Region, flat: Mapping[str, str], fixed: Mapping[str, float]
) -> dict[str, Estimate]:
    """Each value with its status. `flat` holds the sentence for each parameter that the data do not determine."""
    at_limits = {
        name: Estimate(values[name], Status.AT_LIMIT, limit.reason)
        for limit, slack in zip(region.limits, region.slack(peak.theta).tolist(), strict=True)
        if slack < 1e-7
        for name in limit.parameters
    }
    undetermined = {name: Estimate(values[name], Status.NOT_IDENTIFIED, note) for name, note in flat.items()}
    unsettled = {name: estimate for name, estimate in (at_limits | undetermined).items() if name not in fixed}
    return plain_estimates(values, fixed) | unsettled
