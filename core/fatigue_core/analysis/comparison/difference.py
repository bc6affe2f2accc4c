"""What a comparison of two series finds."""

from dataclasses import dataclass

from fatigue_core.analysis.fitting import Fit
from fatigue_core.data.notices import Notice


@dataclass(frozen=True)
class Test:
    """`parameter` is "" for the test of the whole curve."""

    subject: str
    parameter: str
    statistic: float
    freedom: int
    p_value: float


@dataclass(frozen=True)
class StrengthRatio:
    """The second series' median strength over the first's. None is an end of the 95 % interval left open."""

    cycles: float
    ratio: float
    lower: float | None
    upper: float | None


@dataclass(frozen=True, eq=False)
class Difference:
    first: Fit
    second: Fit
    tests: list[Test]
    strength: StrengthRatio | None
    notices: list[Notice]
