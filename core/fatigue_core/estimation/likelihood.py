"""A model's log-likelihood over θ, the optimiser's coordinates for its parameters. Each entry of θ is a slot."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from fatigue_core.data.arrays import Floats, Indices
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import CannotFit
from fatigue_core.data.sample import Inputs
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.observations import Observations
from fatigue_core.estimation.optimiser import Derivatives, Maximum, Objective, maximise, maximise_each
from fatigue_core.estimation.problem import Problem
from fatigue_core.estimation.region import Constraint, Region

# Array elements per pass: small enough for the processor's cache, and for a prompt answer to Cancel.
_CHUNK = 24_000
_SCOUTED = 1000


def not_converged() -> CannotFit:
    return CannotFit(
        tr(
            "The fit did not settle on one answer, so no curve is shown. Check the results and any fixed parameters, "
            "add specimens, or try a simpler model."
        )
    )


@dataclass(frozen=True, eq=False)
class LogLikelihood(ABC):
    """`modes` names each specimen's failure mode as the model sees it; "" is unknown.

    `assumed` are limits besides the model's own, which only a calibrated bound keeps to. At a threshold
    that bound may miss `allowance` times as often as stated in simulation, where it is otherwise far too cautious.
    """

    problem: Problem
    modes: Sequence[str]
    assumed: Sequence[Constraint] = field(default=(), kw_only=True)
    allowance: float = field(default=1.0, kw_only=True)

    @property
    def resamples(self) -> int:
        """How many campaigns a bootstrap simulates: fewer where each costs more."""
        return 599 if self.region.size <= 3 else 399 if self.region.size <= 6 else 249

    @abstractmethod
    def make_region(self) -> Region: ...

    @abstractmethod
    def objective(self, observations: Observations) -> Objective: ...

    @abstractmethod
    def values(self, theta: Floats) -> dict[str, float]: ...

    @abstractmethod
    def curve(self, theta: Floats) -> LifeCurve: ...

    def other_starts(self, theta: Floats) -> list[Floats]:
        """Variations on these points [start, slot] from which another maximum may be reached."""
        return []

    def assumptions(self, theta: Floats) -> list[Constraint]:
        """Limits, which this estimate meets, without which the data would often set no bound."""
        return []

    def plausible(self, theta: Floats) -> Floats:
        """For planning tests: with any scatter that the data let shrink to nothing at a usual size."""
        return theta

    def completed(self, theta: Floats) -> Floats:
        """With any slot filled in that a fixed parameter leaves idle, so that θ means the same whatever is fixed."""
        return theta

    @cached_property
    def region(self) -> Region:
        return self.make_region().narrowed(self.assumed)

    @cached_property
    def observations(self) -> Observations:
        return Observations.of(self.problem.sample, self.modes)

    @cached_property
    def of_sample(self) -> Objective:
        return self.objective(self.observations)

    def evaluate(self, theta: Floats) -> Derivatives:
        with np.errstate(all="ignore"):
            return self.of_sample(theta, np.zeros(len(theta), dtype=np.intp))

    def at_points(self, x: Floats, y: Floats, kind: str, inputs: Inputs | None = None) -> Objective:
        """Of one imagined specimen at each point; by default, under the conditions for which the curves are drawn."""
        inputs = inputs or dict.fromkeys(self.problem.sample.inputs, np.full(len(x), np.nan))
        return self.objective(Observations.singly(x, y, kind, inputs))

    def fixing(self, name: str, value: float) -> Self:
        return replace(self, problem=replace(self.problem, fixed={**self.problem.fixed, name: value}))

    def maximise(self, starts: Floats, so_far: Maximum | None = None) -> Maximum:
        """The highest maximum that these starts reach, unless the one `so_far` is as high."""
        found = (
            maximise(self.of_sample, self._promising(starts), self.region, self.problem.checkpoint)
            if len(starts)
            else None
        )
        if so_far and not (found and found.value > so_far.value + 1e-6):
            return so_far
        if found is None:
            raise not_converged()
        return found

    def _promising(self, starts: Floats) -> Floats:
        """In a very large series, a part of the specimens is enough to tell which starts lead highest."""
        data, every = self.observations, len(self.modes) // _SCOUTED
        if every < 2 or len(starts) <= 4:
            return starts
        ends, _ = maximise_each(
            self.objective(data.thinned(every)), starts, self.region, self.problem.checkpoint, 1e-2, 25
        )
        return np.asarray(ends[np.argsort(-np.nan_to_num(self.evaluate(ends)[0], nan=-np.inf), kind="stable")[:4]])

    def in_chunks(self, objective: Objective, elements_per_start: int) -> Objective:
        batch = max(1, _CHUNK // elements_per_start)

        def chunked(theta: Floats, sets: Indices) -> Derivatives:
            if len(theta) <= batch:
                return objective(theta, sets)
            parts = []
            for first in range(0, len(theta), batch):
                self.problem.checkpoint(None)
                parts.append(objective(theta[first : first + batch], sets[first : first + batch]))
            value, gradient, hessian = (np.concatenate(pieces) for pieces in zip(*parts, strict=True))
            return value, gradient, hessian

        return chunked


@dataclass(frozen=True, eq=False)
class MaximumLikelihoodFit:
    """A log-likelihood and its maximum: all that bounds, intervals and advice need."""

    likelihood: LogLikelihood
    maximum: Maximum

    def with_assumptions(self) -> "MaximumLikelihoodFit":
        assumed = self.likelihood.assumptions(self.maximum.theta)
        return replace(self, likelihood=replace(self.likelihood, assumed=assumed)) if assumed else self
