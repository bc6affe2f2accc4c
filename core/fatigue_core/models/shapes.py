"""Models that are one formula: declare the parameters, write the formula, and say where a search may start."""

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from fatigue_core.data.arrays import Floats, Numbers
from fatigue_core.data.messages import tr
from fatigue_core.data.sample import Inputs, Sample
from fatigue_core.estimation.estimates import plain_estimates
from fatigue_core.estimation.factors import LIFE_SCATTER_RANGE, STRENGTH_SCATTER_RANGE, Scaling
from fatigue_core.estimation.families import FAMILIES, Family
from fatigue_core.estimation.likelihood import MaximumLikelihoodFit
from fatigue_core.estimation.optimiser import Maximum
from fatigue_core.estimation.problem import Problem
from fatigue_core.estimation.shape_likelihood import Argument, Shape, ShapeCurve, ShapeLikelihood
from fatigue_core.models.contract import Kind, Model, Quantity, Solution
from fatigue_core.models.declaration import Option, Parameter, Role
from fatigue_core.models.lines import (
    DISTRIBUTION,
    require_failures,
    require_falling_life,
    require_two_levels,
    scatter_ratio,
)

_LIMITS = (1e-30, 1e30)


@dataclass(frozen=True)
class Coefficient:
    """A parameter with its meaning, and the `kind` of key figure that it is quoted as, if any."""

    parameter: Parameter
    kind: Kind | None
    # Its scale and limits for a sample.
    argument: Callable[[Sample], Argument]


def stress(name: str, label: str, aim: str = "") -> Coefficient:
    def argument(sample: Sample) -> Argument:
        scaling = Scaling.of(sample.x)
        return Argument(
            name, label, (scaling.lowest - 2, scaling.highest + 1), scaling.centre, scaling.spread, is_log10=True
        )

    return Coefficient(Parameter(name, label, _LIMITS, "stress", aim=aim), "stress", argument)


def life(name: str, label: str) -> Coefficient:
    def argument(sample: Sample) -> Argument:
        return Argument(name, label, (sample.y.min() - 8, sample.y.max() + 3), sample.y.mean(), is_log10=True)

    return Coefficient(Parameter(name, label, _LIMITS, unit=tr("cycles")), "life", argument)


def positive(name: str, label: str, least: float, most: float, role: Role = "") -> Coefficient:
    parameter = Parameter(name, label, (least / 100, most * 100), role=role)
    return Coefficient(parameter, None, lambda _: Argument(name, label, (least, most), in_logs=True))


def slope(name: str, label: str) -> Coefficient:
    """The k of N ∝ S^−k."""
    return replace(positive(name, label, 0.2, 1000, "slope"), kind="ratio")


@dataclass(frozen=True, eq=False, kw_only=True)
class ShapeSolution(Solution):
    model: "ShapeModel"

    def quantities(self) -> list[Quantity]:
        # The coefficients trade against each other, so one that is open puts all in doubt.
        names = tuple(each.parameter.name for each in self.model.coefficients)
        quoted = [
            replace(self.quantity_of(name, each.parameter.label, each.kind), rests_on=names)
            for name, each in zip(names, self.model.coefficients, strict=True)
            if each.kind
        ]
        family = FAMILIES[self.problem.options["distribution"]]
        return [*quoted, self.quantity_of("sigma", self.model.scatter_label, convert=partial(scatter_ratio, family))]


class ShapeModel(Model, Shape):
    """The functions take the `coefficients` in order, and then sigma."""

    coefficients: tuple[Coefficient, ...]
    sigma = positive("sigma", tr("Scatter of log life"), *LIFE_SCATTER_RANGE, "scatter")
    scatter_label = tr("Scatter TN = N₉₀/N₁₀")
    options: tuple[Option, ...] = (DISTRIBUTION,)
    usual_lives = (4.0, 8.0)

    @abstractmethod
    def starts(self, sample: Sample) -> Floats:
        """Guesses at the arguments, [start, argument]."""

    def set_up(self, sample: Sample, options: Mapping[str, Any]) -> "ShapeModel":
        """The model as its options make it."""
        return self

    def search(self, likelihood: ShapeLikelihood) -> Maximum:
        return likelihood.maximise(likelihood.theta_of(self.starts(likelihood.problem.sample)))

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        return [each.parameter for each in (*self.set_up(sample, options).coefficients, self.sigma)]

    def solve(self, problem: Problem) -> ShapeSolution:
        sample, family = problem.sample, FAMILIES[problem.options["distribution"]]
        model = self.set_up(sample, problem.options)
        declared = (*model.coefficients, model.sigma)
        free = [each.parameter for each in declared if each.parameter.name not in problem.fixed]
        if not len(sample) and not free:
            anywhere = replace(sample, x=np.zeros(1), y=np.zeros(1))
            given = {each: problem.fixed[each.name] for each in (each.argument(anywhere) for each in declared)}
            curve = model.curve(
                family, np.array([math.log10(value) if each.is_log10 else value for each, value in given.items()])
            )
            parameters = plain_estimates({each.name: value for each, value in given.items()}, problem.fixed)
            return ShapeSolution(problem=problem, parameters=parameters, curve=curve, model=model)
        _check_needs(problem, model, free)
        arguments = tuple(each.argument(sample) for each in declared)
        likelihood = ShapeLikelihood(problem, [""] * len(sample), model, family, arguments)
        maximum = model.search(likelihood)
        return ShapeSolution(
            problem=problem,
            parameters=likelihood.estimates(maximum),
            curve=likelihood.curve(maximum.theta),
            ml_fit=MaximumLikelihoodFit(likelihood, maximum),
            model=model,
        )


def _check_needs(problem: Problem, model: Model, free: list[Parameter]) -> None:
    require_failures(problem, max(len(free), 1), tr("for “{model}”", model=model.name))
    if slopes := [each.name for each in free if each.role == "slope"]:
        require_two_levels(problem, slopes[:1])
        if not model.inputs:
            require_falling_life(problem)


class StrengthShape(ShapeModel):
    """x = median(y) + sigma·ε. One scatter of strength gives little scatter of life where the curve is steep, and much
    where it is flat (Meeker, Escobar, Pascual and others 2022). x and y are log10 of stress and life."""

    sigma = positive("sigma", tr("Scatter of log strength"), *STRENGTH_SCATTER_RANGE, "scatter")
    scatter_label = tr("Scatter TS = S₉₀/S₁₀")
    options: tuple[Option, ...] = (
        replace(DISTRIBUTION, label=tr("Strength scatter"), help=tr("How strengths scatter about the curve.")),
    )
    # Each takes y and the coefficients. `fall` is minus the derivative of `median` by y.
    median: Callable[..., Floats]
    fall: Callable[..., Floats]

    def standardised(self, x: Numbers, y: Numbers, inputs: Inputs, *arguments: Floats) -> Floats:
        return np.asarray((x - self.median(y, *arguments[:-1])) / arguments[-1])

    def steepness(self, x: Numbers, y: Numbers, inputs: Inputs, *arguments: Floats) -> Floats:
        return np.asarray(self.fall(y, *arguments[:-1]) / arguments[-1])

    def curve(self, family: Family, arguments: Floats) -> ShapeCurve:
        return _StrengthCurve(self, family, arguments)


@dataclass(frozen=True, eq=False)
class _StrengthCurve(ShapeCurve):
    shape: StrengthShape

    def strength(self, y: Numbers, probability: Numbers) -> Floats:
        return np.asarray(
            self.shape.median(y, *self.arguments[:-1]) + self.arguments[-1] * self.family.quantile(probability)
        )


def strength_line(sample: Sample) -> tuple[Callable[[Numbers], Floats], float, float]:
    """For starts: log strength over log life along the failures, its slope k, and the scatter about it."""
    x, y = sample.x[sample.failed], sample.y[sample.failed]
    k = min(max(float(y.std() / (x.std() + 1e-9)), 1.0), 100.0)
    return lambda at: np.asarray(x.mean() - (at - y.mean()) / k), k, max(float(np.std(x + y / k)), 0.005)
