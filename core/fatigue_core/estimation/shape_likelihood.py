"""The log-likelihood of any model with one standardised variable z, differentiated numerically."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fatigue_core.data.arrays import Floats, Indices, Numbers
from fatigue_core.data.messages import tr
from fatigue_core.data.sample import Inputs, each_input
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.estimates import Estimate, standard_errors, with_statuses
from fatigue_core.estimation.families import Family
from fatigue_core.estimation.likelihood import LogLikelihood
from fatigue_core.estimation.observations import FAILED_BY, SURVIVED, Observations
from fatigue_core.estimation.optimiser import Derivatives, Maximum, Objective
from fatigue_core.estimation.region import Constraint, Region

_STEP = 1e-4
# The standard error of a slot beyond which the data say nothing about its parameter.
_FLAT = 10.0


@dataclass(frozen=True)
class Argument:
    """A parameter as a shape's functions take it, which for a stress or a life is its log10.

    It is centre + spread·θ, or with `in_logs` the exponential of that, and lies within `limits`. An intercept names its
    `slope` and a place among the data: its slot is then the line's height there, which the slope does not move.
    """

    name: str
    label: str
    limits: tuple[float, float]
    centre: float = 0.0
    spread: float = 1.0
    in_logs: bool = False
    is_log10: bool = False
    slope: tuple[str, float] | None = None


class Shape(ABC):
    """F = G(z), with G of the chosen family. The arguments are arrays that broadcast with x and y."""

    # Pairs of parameters of one scale, of which the first may not exceed the second.
    ordered: tuple[tuple[str, str], ...] = ()

    @abstractmethod
    def standardised(self, x: Numbers, y: Numbers, inputs: Inputs, *arguments: Floats) -> Floats:
        """z, which rises with life."""

    @abstractmethod
    def steepness(self, x: Numbers, y: Numbers, inputs: Inputs, *arguments: Floats) -> Floats:
        """dz/dy."""

    def curve(self, family: Family, arguments: Floats) -> "ShapeCurve":
        return ShapeCurve(self, family, arguments)

    def variations(self, arguments: Floats) -> list[Floats]:
        """Of these [start, argument]: others from which a different maximum may be reached."""
        return []


@dataclass(frozen=True, eq=False)
class ShapeCurve(LifeCurve):
    shape: Shape
    family: Family
    arguments: Floats
    inputs: Inputs = field(default_factory=dict)

    def given(self, inputs: Inputs) -> "ShapeCurve":
        return replace(self, inputs=inputs)

    def probability(self, x: Numbers, y: Numbers) -> Floats:
        with np.errstate(all="ignore"):
            return self.family.cdf(self.shape.standardised(x, y, self.inputs, *self.arguments))

    def stress_grid(self) -> Floats:
        return np.linspace(-8, 12, 401)


@dataclass(frozen=True, eq=False)
class ShapeLikelihood(LogLikelihood):
    shape: Shape
    family: Family
    arguments: tuple[Argument, ...]

    @cached_property
    def _linear(self) -> tuple[Floats, Floats]:
        """The arguments, or their logarithms, are offset + θ·matrix."""
        names = [each.name for each in self.arguments]
        offset, matrix = (
            np.array([each.centre for each in self.arguments]),
            np.diag([each.spread for each in self.arguments]),
        )
        for slot, each in enumerate(self.arguments):
            if each.slope:
                matrix[:, slot] -= each.slope[1] * matrix[:, names.index(each.slope[0])]
        return offset, matrix

    def arguments_at(self, theta: Floats) -> Floats:
        linear = self._linear[0] + theta @ self._linear[1]
        return np.where([each.in_logs for each in self.arguments], np.exp(np.minimum(linear, 300)), linear)

    def theta_of(self, arguments: Floats) -> Floats:
        linear = np.where([each.in_logs for each in self.arguments], np.log(np.maximum(arguments, 1e-300)), arguments)
        return np.asarray((linear - self._linear[0]) @ np.linalg.inv(self._linear[1]))

    def make_region(self) -> Region:
        (offset, matrix), fixed, equalities, limits = self._linear, self.problem.fixed, [], []
        slots = {each.name: slot for slot, each in enumerate(self.arguments)}

        def at_least(slot: int, argument: float, sign: int = 1) -> Constraint:
            each = self.arguments[slot]
            linear = (math.log(argument) if each.in_logs else argument) - offset[slot]
            note = tr(
                "“{label}” ran to the end of its range, so its value means little. Test on more levels, or fix it.",
                label=each.label,
            )
            return Constraint(
                dict(enumerate(sign * matrix[:, slot] / each.spread)), sign * linear / each.spread, (each.name,), note
            )

        for slot, each in enumerate(self.arguments):
            if each.name in fixed:
                equalities.append(at_least(slot, math.log10(fixed[each.name]) if each.is_log10 else fixed[each.name]))
            limits += [at_least(slot, each.limits[0]), at_least(slot, each.limits[1], -1)]
        for lower, upper in self.shape.ordered:
            note = tr("The two slopes have run into each other: the data show no bend. A straight line suits them.")
            apart = matrix[:, slots[upper]] - matrix[:, slots[lower]]
            limits.append(
                Constraint(dict(enumerate(apart)), offset[slots[lower]] - offset[slots[upper]], (upper,), note)
            )
        return Region(len(self.arguments), equalities, limits)

    def values(self, theta: Floats) -> dict[str, float]:
        found = zip(self.arguments, self.arguments_at(theta).tolist(), strict=True)
        return {
            each.name: self.problem.fixed.get(each.name, 10**value if each.is_log10 else value) for each, value in found
        }

    def curve(self, theta: Floats) -> ShapeCurve:
        return self.shape.curve(self.family, self.arguments_at(theta))

    def other_starts(self, theta: Floats) -> list[Floats]:
        return [self.theta_of(each) for each in self.shape.variations(self.arguments_at(theta))]

    def estimates(self, maximum: Maximum) -> dict[str, Estimate]:
        flat = {
            each.name: tr("The data do not determine “{label}”. Test on more levels, or fix it.", label=each.label)
            for each, error in zip(self.arguments, standard_errors(maximum, self.region), strict=True)
            if error > _FLAT
        }
        return with_statuses(self.values(maximum.theta), maximum, self.region, flat, self.problem.fixed)

    def objective(self, observations: Observations) -> Objective:
        survived, failed_by, family = observations.of_kind(SURVIVED), observations.of_kind(FAILED_BY), self.family
        failed, size = ~survived & ~failed_by, len(self.arguments)
        terms = [(failed, family.log_density), (survived, family.log_survival), (failed_by, family.log_cdf)]
        one, other = np.triu_indices(size, 1)
        steps = _STEP * np.vstack(
            [np.zeros(size), np.eye(size), -np.eye(size), np.eye(size)[one] + np.eye(size)[other]]
        )

        def objective(theta: Floats, sets: Indices) -> Derivatives:
            # Axes: [step, start, specimen].
            data, arguments = (
                observations.taken(sets),
                np.moveaxis(self.arguments_at(theta + steps[:, None]), 2, 0)[..., None],
            )
            z = self.shape.standardised(data.x, data.y, data.inputs, *arguments)
            logs = np.zeros((3, *z.shape[1:]))
            for chosen, log_function in (each for each in terms if each[0].any()):
                logs[0][:, chosen], logs[1][:, chosen], logs[2][:, chosen] = log_function(z[0][:, chosen])
            logs *= data.weight
            inputs = each_input(data.inputs, lambda values: values[:, failed])
            steepness = self.shape.steepness(data.x[:, failed], data.y[:, failed], inputs, *arguments)
            of_steepness = (np.log(steepness + 1e-300) * data.weight[:, failed]).sum(axis=2)
            # This has the log-likelihood's gradient, and all of its Hessian but the family's own curvature.
            linear = np.einsum("dsn,sn->ds", z - z[0], logs[1]) + of_steepness - of_steepness[0]
            up, down, both = np.split(linear[1:], [size, 2 * size])
            jacobian = ((z[1 : size + 1] - z[size + 1 : 2 * size + 1]) / (2 * _STEP)).swapaxes(0, 1)
            hessian = (up + down).T[:, None] * np.eye(size)
            hessian[:, one, other] = hessian[:, other, one] = (both - up[one] - up[other]).T
            hessian = hessian / _STEP**2 + (jacobian * logs[2][:, None]) @ jacobian.transpose(0, 2, 1)
            return logs[0].sum(axis=1) + of_steepness[0], (up - down).T / (2 * _STEP), hessian

        return self.in_chunks(objective, len(steps) * len(observations.kinds))
