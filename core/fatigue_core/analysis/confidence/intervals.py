"""95 % intervals of parameters, from the profile likelihood."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.estimation.estimates import Interval, covariance_root
from fatigue_core.estimation.likelihood import LogLikelihood, MaximumLikelihoodFit
from fatigue_core.estimation.optimiser import Maximum, maximise
from fatigue_core.models.declaration import Parameter

_CRITICAL = 1.959963984540054
_MOST_STEPS = 25


class ParameterProfile:
    """The highest log-likelihood for each value of one parameter. Positive parameters are walked in logarithms."""

    def __init__(self, ml_fit: MaximumLikelihoodFit, parameter: Parameter) -> None:
        self._ml_fit, self._parameter = ml_fit, parameter
        self._in_logs = parameter.accepts[0] > 0
        self.centre = self._position(ml_fit.likelihood, ml_fit.maximum.theta)
        self._known = {self.centre: ml_fit.maximum}

    def _position(self, likelihood: LogLikelihood, theta: Floats) -> float:
        value = likelihood.values(theta)[self._parameter.name]
        return math.log(max(value, 1e-300)) if self._in_logs else value

    def value(self, position: float) -> float:
        return math.exp(min(position, 700)) if self._in_logs else position

    def first_step(self) -> float:
        """The standard error, or a cautious step where the likelihood is flat."""
        likelihood, maximum = self._ml_fit.likelihood, self._ml_fit.maximum
        gradient = (
            np.array(
                [
                    self._position(likelihood, maximum.theta + 1e-6 * axis) - self.centre
                    for axis in np.eye(len(maximum.theta))
                ]
            )
            / 1e-6
        )
        error = float(np.linalg.norm(gradient @ covariance_root(maximum, likelihood.region)))
        per_slot = float(np.linalg.norm(gradient))
        return min(max(error, 0.02 * per_slot), 0.5 * per_slot)

    def at(self, position: float) -> Maximum | None:
        """None where the parameter cannot take that value."""
        likelihood, (lowest, highest) = self._ml_fit.likelihood, self._parameter.accepts
        if not lowest <= self.value(position) <= highest:
            return None
        held = likelihood.fixing(self._parameter.name, self.value(position))
        nearest = self._known[min(self._known, key=lambda known: abs(known - position))]
        start = likelihood.completed(nearest.theta)[None]
        maximum = maximise(
            held.of_sample, np.vstack([start, *held.other_starts(start)]), held.region, held.problem.checkpoint
        )
        if maximum is None:
            return None
        maximum = replace(maximum, theta=held.completed(maximum.theta))
        if (likelihood.region.slack(maximum.theta) < -1e-7).any():
            return None
        if maximum.value > self._ml_fit.maximum.value - 5:
            self._known[position] = maximum
        return maximum

    def end(self, side: int) -> float | None:
        def excess(distance: float) -> float | None:
            maximum = self.at(self.centre + side * distance)
            return (
                None
                if maximum is None
                else math.sqrt(2 * max(self._ml_fit.maximum.value - maximum.value, 0)) - _CRITICAL
            )

        distance = _first_crossing(excess, 1.5 * self.first_step())
        return None if distance is None else self.value(self.centre + side * distance)

    def interval(self) -> Interval:
        return self.end(-1), self.end(1)


def _first_crossing(excess: Callable[[float], float | None], distance: float) -> float | None:
    """Step out until `excess` turns positive, then close in. Where it is None the parameter's range has ended."""
    inner, below, outer, above, wall = 0.0, -_CRITICAL, None, 0.0, math.inf
    for step in range(_MOST_STEPS):
        here = excess(distance)
        if here is None:
            wall, outer = distance, None
        elif abs(here) < 2e-4:
            return distance
        elif here < 0:
            inner, below = distance, here
        else:
            outer, above = distance, here
        if outer is not None:
            # Every third step halves the bracket, in case the profile has a kink.
            distance = inner + (outer - inner) * (
                0.5 if step % 3 == 2 and outer - inner > 0.2 * outer else below / (below - above)
            )
        elif wall - inner < 0.02 * inner or wall < 1e-9 or (inner == 0 and step > 6):
            return None
        else:
            growth = min(max(1.02 * _CRITICAL / max(below + _CRITICAL, 1e-9), 1.05), 2.5)
            distance = min(inner * growth or math.inf, (inner + wall) / 2)
    return outer
