"""Damped Newton ascent from many starts at once, inside a region.

The starts share every numpy call, so a hundred cost little more than ten. Limits are handled by an active set.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Flags, Floats, Indices
from fatigue_core.data.progress import Checkpoint, no_checkpoint
from fatigue_core.estimation.region import Region

# Value, gradient and Hessian, each with the start as its first axis.
Derivatives = tuple[Floats, Floats, Floats]
# Takes parameter vectors [start, slot], and the number of each start, which picks its data where there are many sets.
Objective = Callable[[Floats, Indices], Derivatives]

_MAX_ITERATIONS = 300
_CONVERGED_GAIN = 1e-9
# On a flat ridge the gain never vanishes. Below this it no longer changes any printed figure.
_NEGLIGIBLE_GAIN = 1e-6
# Steps that promise less than this and are refused have met the noise of a numerical integral.
_NOISE_GAIN = 1e-4
_PATIENCE = 4
_LONGEST_STEP = 2.0
# Steps before the gain that Newton's method promises is trusted to tell whether a start can still win.
_HEAD_START = 2
_SAME_MAXIMUM = 0.1
_FLAT = 1e-7
# With this much damping no step gains anything: the limit of precision is reached.
_STUCK = 1e13
# iteration: how many of the best starts go on
_SURVIVORS = {3: 36, 6: 18, 10: 9, 20: 4}


@dataclass(frozen=True, eq=False)
class Maximum:
    theta: Floats
    value: float
    gradient: Floats
    hessian: Floats


def maximise(
    objective: Objective, starts: Floats, region: Region, checkpoint: Checkpoint = no_checkpoint
) -> Maximum | None:
    """The highest maximum reached, or None if the best start did not converge."""
    with np.errstate(all="ignore"):
        starts = region.enter(starts)
        starts = starts[region.contains(starts)] if region.has_equalities else starts
        if not len(starts):
            return None
        ascent = _Ascent(objective, starts, region)
        for iteration in range(_MAX_ITERATIONS):
            if iteration in _SURVIVORS and len(ascent.theta) > 1:
                ascent.keep_best(_SURVIVORS[iteration])
            if not ascent.step():
                break
            checkpoint(None)
    if ascent.best is None or ascent.value.max(initial=-np.inf) > ascent.best.value + 1e-4:
        return None
    return ascent.best


def maximise_each(
    objective: Objective,
    starts: Floats,
    region: Region,
    checkpoint: Checkpoint,
    tolerance: float,
    iterations: int,
    rivals: int = 1,
) -> tuple[Floats, Floats]:
    """Where each start ends, and its value there: once less than `tolerance` is left to gain, or time is up.

    The starts may come in blocks of `rivals`, of which only the best in each place counts. One that cannot win stops.
    """
    with np.errstate(all="ignore"):
        ascent = _Ascent(objective, region.enter(starts), region, tolerance)
        ascent.damping[:] = 1e-2
        for iteration in range(iterations):
            if not ascent.step(rivals if iteration >= _HEAD_START else 1):
                break
            checkpoint(None)
    ascent.remember()
    return ascent.last_theta, ascent.last_value


class _Ascent:
    """The starts that are still rising, where the others ended, and the best maximum among those."""

    def __init__(self, objective: Objective, theta: Floats, region: Region, tolerance: float = _CONVERGED_GAIN) -> None:
        self._objective, self._region, self._tolerance = objective, region, tolerance
        self.best: Maximum | None = None
        self.theta, self.number = theta.copy(), np.arange(len(theta))
        self.last_theta, self.last_value = theta.copy(), np.full(len(theta), -np.inf)
        self.value, self.gradient, self.hessian = objective(theta, self.number)
        self.held = region.slack(theta) < 1e-9
        self.damping = np.full(len(theta), 1e-3 if len(theta) == 1 else 1.0)
        self.idle, self.refused = np.zeros(len(theta), dtype=int), np.zeros(len(theta), dtype=bool)
        sound = np.isfinite(self.value + self.hessian.sum(axis=(1, 2)))
        if not sound.all():
            self._keep(sound)

    def _keep(self, chosen: Flags) -> None:
        self.theta, self.value, self.held = self.theta[chosen], self.value[chosen], self.held[chosen]
        self.gradient, self.hessian = self.gradient[chosen], self.hessian[chosen]
        self.damping, self.idle, self.number = self.damping[chosen], self.idle[chosen], self.number[chosen]
        self.refused = self.refused[chosen]

    def keep_best(self, count: int) -> None:
        """Thin the field, first of starts that follow a better one to the same maximum."""
        order = np.argsort(-self.value, kind="stable")
        ranked = self.theta[order]
        close = np.abs(ranked[:, None] - ranked[None]).max(axis=2, initial=0) < _SAME_MAXIMUM
        chosen = np.zeros(len(order), dtype=bool)
        chosen[order[~np.tril(close, -1).any(axis=1)][:count]] = True
        self._keep(chosen)

    def remember(self) -> None:
        self.last_theta[self.number], self.last_value[self.number] = self.theta, self.value

    def step(self, rivals: int = 1) -> bool:
        """Advance every start by one step. False once none is left."""
        if not len(self.theta):
            return False
        step, gain, released = self._newton_step()
        self.idle = (self.idle + ((gain < _NEGLIGIBLE_GAIN) | self.refused)) * (gain < _NOISE_GAIN)
        arrived = (gain < self._tolerance) | (self.idle > _PATIENCE) | (self.damping > _STUCK)
        if released is not None:
            arrived &= ~released.any(axis=1)
        if rivals > 1:
            self.remember()
            places = len(self.last_value) // rivals
            leader = (self.last_value.reshape(rivals, places).argmax(axis=0) * places + np.arange(places))[
                self.number % places
            ]
            follows = np.abs(self.theta + step - self.last_theta[leader]).max(axis=1) < _SAME_MAXIMUM
            arrived |= (leader != self.number) & (follows | (self.value + 2 * gain < self.last_value[leader]))
        step, blocked = self._shortened(step)
        if released is not None:
            self.held = self.held & ~released
        if blocked is not None:
            self.held = self.held | blocked
        if arrived.any():
            self._record(arrived, step)
            self._keep(~arrived)
            if arrived.all():
                return False
            step = step[~arrived]
        self._try(step)
        return True

    def _newton_step(self) -> tuple[Floats, Floats, Flags | None]:
        """The step, the gain that an undamped one promises, and the limit that each start should let go of."""
        gradient, hessian, pull = self.gradient[:, :, None], self.hessian, None
        if self._region.has_equalities or self.held.any():
            projector, pull = self._region.faces(self.held)
            gradient, hessian = projector @ gradient, projector @ hessian @ projector
        eigenvalues, axes = np.linalg.eigh(hessian)
        # Taking magnitudes makes the step lead out of saddles too.
        curvature = np.abs(eigenvalues) + _FLAT
        slope = (gradient.transpose(0, 2, 1) @ axes)[:, 0]
        gain = (slope * slope / curvature).sum(axis=1)
        step = axes @ (slope / (curvature + self.damping[:, None]))[:, :, None]
        if pull is None or not pull.size:
            return (step if pull is None else projector @ step)[:, :, 0], gain, None
        step = projector @ step
        inward = (pull @ (self.gradient[:, :, None] + self.hessian @ step))[:, :, 0]
        return step[:, :, 0], gain, (inward > 1e-5) & (inward == inward.max(axis=1, keepdims=True))

    def _shortened(self, step: Floats) -> tuple[Floats, Flags | None]:
        """Cut each step to a safe length and at the first limit that it meets, which is named."""
        step = step * np.minimum(1, _LONGEST_STEP / np.abs(step).max(axis=1, keepdims=True))
        slack_after = self._region.slack(self.theta + step)
        crossing = (slack_after < -1e-10) & ~self.held
        if not crossing.any():
            return step, None
        slack = np.maximum(self._region.slack(self.theta), 0)
        reach = np.where(crossing, slack / (slack - slack_after), 1.0)
        nearest = reach.min(axis=1, keepdims=True)
        return step * nearest, crossing & (reach == nearest)

    def _try(self, step: Floats) -> None:
        theta = self.theta + step
        value, gradient, hessian = self._objective(theta, self.number)
        better = (value >= self.value - 1e-12) & np.isfinite(hessian.sum(axis=(1, 2)))
        self.refused = ~better
        if better.all():
            self.theta, self.value, self.gradient, self.hessian = theta, value, gradient, hessian
            self.damping = self.damping * 0.2
            return
        self.theta[better], self.value[better] = theta[better], value[better]
        self.gradient[better], self.hessian[better] = gradient[better], hessian[better]
        # Enough damping to shorten the refused step markedly, however small the damping had become.
        curvature = np.abs((self.gradient * step).sum(axis=1)) / ((step * step).sum(axis=1) + 1e-300)
        self.damping = np.where(better, self.damping * 0.2, 3 * self.damping + np.minimum(curvature, 1e6))
        self.held = self.held & (self._region.slack(self.theta) < 1e-9)

    def _record(self, arrived: Flags, last_step: Floats) -> None:
        self.remember()
        index = int(np.where(arrived, self.value, -np.inf).argmax())
        if self.best is None or self.value[index] > self.best.value:
            # So short a step needs no check, and doubles the number of correct digits.
            polish = last_step[index] if np.abs(last_step[index]).max() < 1e-4 else 0.0
            self.best = Maximum(
                self.theta[index] + polish, float(self.value[index]), self.gradient[index], self.hessian[index]
            )
