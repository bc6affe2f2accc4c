"""The straight line's declaration and fit."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.estimates import Estimate, Status, plain_estimates
from fatigue_core.estimation.factors import Line
from fatigue_core.estimation.families import FAMILIES, NORMAL
from fatigue_core.estimation.problem import Problem
from fatigue_core.estimation.starts import line_through
from fatigue_core.estimation.structure import StructureCurve, single_line
from fatigue_core.estimation.structure_likelihood import StructureFit, StructureLikelihood, given
from fatigue_core.models.basquin.direct import direct_maximum
from fatigue_core.models.basquin.regression import FailureLine
from fatigue_core.models.basquin.solution import BasquinSolution, LeastSquaresSolution
from fatigue_core.models.contract import Model, Solution
from fatigue_core.models.declaration import Choice, Number, Parameter
from fatigue_core.models.lines import (
    DISTRIBUTION,
    LINE_LABEL,
    life_rises,
    line_parameters,
    require_failures,
    require_two_levels,
)


@cache
def _line(distribution: str) -> Line:
    return Line(("a", "b", "sigma"), LINE_LABEL, FAMILIES[distribution], scatter_range=(0.001, 10.0))


class Basquin(Model):
    id = "basquin"
    name = tr("Straight line (Basquin)")
    use = tr("For finite life with one kind of failure and no fatigue limit in sight.")
    equation = (
        r"log_{10} N = a + b·log_{10} S + σ·ε",
        tr("ε is standard normal for lognormal lives, and of smallest extreme value for Weibull lives"),
    )
    source = tr("Basquin's power law.")
    options = (
        DISTRIBUTION,
        Choice(
            name="method",
            label=tr("Method"),
            help=tr(
                "Maximum likelihood uses the run-outs too. Least squares, after ASTM E739, uses the failures only."
            ),
            default="likelihood",
            choices={"likelihood": tr("Likelihood"), "least-squares": tr("Least squares")},
        ),
        Number(
            name="band",
            label=tr("Band"),
            help=tr("The confidence of the band around the median, and of the test for lack of fit."),
            default="95",
            unit="%",
            accepts=(50, 99.9),
            only_with={"method": "least-squares"},
        ),
    )
    usual_lives = (4.0, 8.0)
    further_bounds = (("iso-12107", tr("After ISO 12107")),)
    variants = ({"distribution": "lognormal"}, {"distribution": "weibull"})

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        return list(line_parameters(_line(options["distribution"])))

    def solve(self, problem: Problem) -> Solution:
        line, sample, options = _line(problem.options["distribution"]), problem.sample, problem.options
        by_least_squares = options["method"] == "least-squares"
        if (by_least_squares or options["bound"] == "iso-12107") and (
            line.family is not NORMAL or "sigma" in problem.fixed
        ):
            raise InputError(
                tr("Least squares is for lognormal lives with a free scatter. Choose those, or another method.")
                if by_least_squares
                else tr(
                    "The limit after ISO 12107 is for lognormal lives with a free scatter. Choose those, or another "
                    "method."
                )
            )
        require_failures(problem, len(problem.free(line.names)), tr("for a line"))
        if not len(sample):
            return BasquinSolution.of(problem, given(single_line(line), problem.fixed), line=line)
        require_two_levels(problem, line.names[:2])
        if by_least_squares:
            found = _by_least_squares(problem, line)
        else:
            likelihood = StructureLikelihood(problem, [""] * len(sample), single_line(line))
            x = likelihood.scaling.scaled(sample.x)
            direct = None if problem.fixed else direct_maximum(x, sample.y, sample.failed, line.family)
            if direct is None or likelihood.region.slack(direct.theta).min() < 0:
                direct = likelihood.maximise(np.array([line_through(x, sample.y)]))
            found = likelihood.identify(direct)
        if "b" not in problem.fixed and found.curve.values["b"] >= 0:
            raise life_rises()
        return (LeastSquaresSolution if by_least_squares else BasquinSolution).of(problem, found, line=line)


def _by_least_squares(problem: Problem, line: Line) -> StructureFit:
    fitted, least = FailureLine(problem), line.scatter_range[0]
    values = {"a": fitted.a, "b": fitted.b, "sigma": max(fitted.deviation, least)}
    parameters = plain_estimates(values, problem.fixed)
    if fitted.deviation < least:
        note = tr(
            "The failures lie almost exactly on the line, so its scatter is too small to trust. Test more specimens."
        )
        parameters["sigma"] = Estimate(least, Status.AT_LIMIT, note)
    return StructureFit(StructureCurve(single_line(line), values), parameters, None)
