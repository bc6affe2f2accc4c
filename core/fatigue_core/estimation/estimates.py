"""What a fit says about each parameter, and whether the data really determine it."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.language import localised
from fatigue_core.estimation.optimiser import Maximum
from fatigue_core.estimation.region import Region

# None is an end that the data leave open.
Interval = tuple[float | None, float | None]


class Status(StrEnum):
    ESTIMATED = "estimated"
    FIXED = "fixed"
    AT_LIMIT = "at_limit"
    NOT_IDENTIFIED = "not_identified"


@dataclass(frozen=True)
class Estimate:
    """`note` is the sentence that goes with an unsettled status. `value` is None where the data suggest none."""

    value: float | None
    status: Status = Status.ESTIMATED
    note: str = ""

    @property
    def settled(self) -> bool:
        return self.status in (Status.ESTIMATED, Status.FIXED)


def plain_estimates(values: Mapping[str, float], fixed: Mapping[str, float]) -> dict[str, Estimate]:
    return {
        name: Estimate(fixed[name], Status.FIXED) if name in fixed else Estimate(value)
        for name, value in values.items()
    }


def covariance_root(maximum: Maximum, region: Region) -> Floats:
    """R with R·Rᵀ the covariance of the slots, holding the limits that the likelihood presses against."""
    held = region.slack(maximum.theta) < 1e-7
    if held.any():
        held &= region.face(held)[1] @ maximum.gradient < -1e-4
    projector = region.face(held)[0]
    curvature, axes = np.linalg.eigh(projector @ maximum.hessian @ projector)
    return np.asarray(projector @ axes / np.sqrt(np.abs(curvature) + 1e-10))


def standard_errors(maximum: Maximum, region: Region) -> Floats:
    """By slot. Huge where the likelihood is flat."""
    return np.asarray(np.sqrt((covariance_root(maximum, region) ** 2).sum(axis=1)))


def with_statuses(
    values: Mapping[str, float], maximum: Maximum, region: Region, flat: Mapping[str, str], fixed: Mapping[str, float]
) -> dict[str, Estimate]:
    """Each value with its status. `flat` holds the sentence for each parameter that the data do not determine."""
    at_limits = {
        name: Estimate(values[name], Status.AT_LIMIT, localised(limit.reason))
        for limit, slack in zip(region.limits, region.slack(maximum.theta).tolist(), strict=True)
        if slack < 1e-7
        for name in limit.parameters
    }
    undetermined = {name: Estimate(values[name], Status.NOT_IDENTIFIED, note) for name, note in flat.items()}
    unsettled = {name: estimate for name, estimate in (at_limits | undetermined).items() if name not in fixed}
    return plain_estimates(values, fixed) | unsettled
