"""What a fit says about one parameter."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum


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
