"""One straight line: log10 N = a + b·log10 S + sigma·ε, with ε normal or smallest extreme value."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fatigue_core.estimation.engine import Search, given
from fatigue_core.estimation.factors import Line
from fatigue_core.estimation.families import FAMILIES
from fatigue_core.estimation.starts import line_through
from fatigue_core.estimation.structure import single_line
from fatigue_core.models.contract import KeyFigure, Model, Solution
from fatigue_core.models.declaration import Choice, Parameter
from fatigue_core.models.lines import (
    DISTRIBUTION,
    StructureSolution,
    life_rises,
    line_parameters,
    require_failures,
    require_two_levels,
    scatter_ratio,
)
from fatigue_core.problem import Problem
from fatigue_core.sample import Sample


def _line(distribution: str) -> Line:
    return Line(("a", "b", "sigma"), "line", FAMILIES[distribution], scatter_range=(0.001, 10.0))


@dataclass(frozen=True, eq=False, kw_only=True)
class _BasquinSolution(StructureSolution):
    line: Line

    def key_figures(self) -> list[KeyFigure]:
        return self.line_figures(self.line)

    def details(self) -> dict[str, Any]:
        values = self.curve.values
        return {"k": -values["b"], "T_N": scatter_ratio(self.line.family, values["sigma"])}

    def life_span(self) -> tuple[float, float]:
        return 4.0, 8.0


class Basquin(Model):
    id = "basquin"
    name = "Straight line (Basquin)"
    use = "For finite life with one kind of failure and no fatigue limit in sight."
    equation = (
        "log₁₀ N = a + b·log₁₀ S + σ·ε\nε is standard normal (lognormal life) or smallest extreme value (Weibull life)"
    )
    source = "Basquin's power law, as a censored regression."
    options = (
        DISTRIBUTION,
        Choice(
            name="method",
            label="Method",
            help="Maximum likelihood uses the run-outs as well as the failures.",
            default="likelihood",
            choices={"likelihood": "Maximum likelihood"},
        ),
    )

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        return line_parameters(_line(options["distribution"]))

    def solve(self, problem: Problem) -> Solution:
        line, sample = _line(problem.options["distribution"]), problem.sample
        structure, free = single_line(line), problem.free(line.names)
        require_failures(problem, len(free), "for a line")
        if len(sample):
            require_two_levels(problem, line, sample.failed)
            search = Search(problem, [""] * len(sample), structure)
            maximum = search.judge(search.climb(np.array([line_through(search.frame.scaled(sample.x), sample.y)])))
        else:
            maximum = given(structure, problem.fixed)
        if "b" in free and maximum.curve.values["b"] >= 0:
            raise life_rises()
        return _BasquinSolution(
            problem=problem, parameters=maximum.parameters, curve=maximum.curve, summit=maximum.summit, line=line
        )
