"""What only some solutions can do. Analysis asks for each by `isinstance`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.data.notices import Notice
from fatigue_core.data.sample import Inputs
from fatigue_core.data.specimens import Specimen
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.estimates import Interval


@dataclass(frozen=True)
class NextTest:
    """A stress that a model asks for by its own rule. One that is not `exact` may be rounded."""

    stress: float
    reason: str
    exact: bool = False
    runout_chance: float | None = None


@runtime_checkable
class SuggestsTests(Protocol):
    def next_tests(self, aim: str) -> list[NextTest]:
        """Tests that come before any choice by expected information, the most urgent first."""


@runtime_checkable
class OffersTests(Protocol):
    def possible_tests(self, stresses_about: Callable[[Floats], Floats]) -> tuple[Floats, Inputs] | None:
        """Stresses and further inputs for advice to choose from, where an input changes with the stress.
        `stresses_about` gives the rig's settings about some tested stresses."""


@runtime_checkable
class HasBranches(Protocol):
    def branches(self) -> dict[str, LifeCurve]:
        """Each failure mode's own curve, by name."""

    def occurs(self, mode: str, x: Floats) -> Flags:
        """At which of these log10 stresses failures of this mode are to be expected."""


@runtime_checkable
class DrawsConclusions(Protocol):
    def conclusions(self) -> list[Notice]:
        """Notices that follow from the fitted curve. The refits of a bootstrap are spared this work."""


@runtime_checkable
class QualifiesReadings(Protocol):
    def reading_notices(self, x: float, y: float) -> list[Notice]:
        """What limits a reading of the curve at this point; either value may be infinite."""


@runtime_checkable
class QualifiesBounds(Protocol):
    def bound_notices(self, method: str) -> list[Notice]: ...


@runtime_checkable
class HasFormulaBound(Protocol):
    def formula_bound(self, method: str, probability: float, confidence: float) -> Callable[[Floats], Floats] | None:
        """The lower log10 life over log10 stress, where `method`, or "exact", has a closed form for this fit."""


@runtime_checkable
class HasOwnIntervals(Protocol):
    def intervals(self) -> Mapping[str, Interval]:
        """95 % intervals by parameter, in place of the profile likelihood's."""


@runtime_checkable
class ResamplesSpecimens(Protocol):
    def resampled(self, random: np.random.Generator) -> tuple[Specimen, ...]:
        """For the bootstrap, in place of lives simulated from the curve."""


class Bound(Protocol):
    """A lower confidence bound on a quantile curve, in log10. NaN means that the data set none."""

    def strength(self, y: Floats) -> Floats: ...

    def life(self, x: Floats) -> Floats: ...


class PlausibleCurves(Protocol):
    """Equally likely curves. Results are [curve, life]; an `x` of [stress, 1, 1] adds an axis in front."""

    def strength(self, y: Floats, probability: float) -> Floats: ...

    def probability(self, x: Floats, y: Floats) -> Floats: ...


@runtime_checkable
class HasPosterior(Protocol):
    """In place of a likelihood to maximise. Bounds, advice and comparisons then come from it."""

    def lower_bound(self, probability: float, confidence: float) -> Bound: ...

    def plausible(self, count: int) -> PlausibleCurves: ...

    def plausible_values(self, count: int) -> dict[str, Floats]:
        """The slope and scatter of each of those curves, by parameter."""


@dataclass(frozen=True)
class Derived:
    """A quantity that follows from several parameters. `log` gives its log10 from θ, which is the last axis.

    `coefficients` counts the free intercepts and slopes that it rests on.
    """

    log: Callable[[Floats], Floats]
    coefficients: int


@runtime_checkable
class HasDerivedIntervals(Protocol):
    def derived_quantities(self) -> Mapping[str, Derived]:
        """Those that get an interval, under these names among the parameters'."""

    def details_within(self, intervals: Mapping[str, Interval]) -> dict[str, Any]:
        """The `details` of the JSON output, with those intervals."""
