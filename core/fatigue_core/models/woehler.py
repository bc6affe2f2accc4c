"""A line and a fatigue limit: F = Φ((y − a − b·x)/sigma)·Φ((x − mu_limit)/sigma_limit), with x and y in log10."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.factors import Line
from fatigue_core.estimation.families import NORMAL
from fatigue_core.estimation.problem import Problem
from fatigue_core.estimation.starts import line_through
from fatigue_core.estimation.structure import Structure, Term
from fatigue_core.estimation.structure_likelihood import StructureLikelihood, given
from fatigue_core.models.contract import Model, Quantity, Solution
from fatigue_core.models.declaration import Parameter
from fatigue_core.models.lines import (
    FAR_BELOW,
    LIMIT,
    LINE_LABEL,
    StructureSolution,
    life_rises,
    limit_starts,
    line_parameters,
    require_failures,
    require_two_levels,
    scatter_ratio,
    threshold_parameters,
)

_LINE = Line(("a", "b", "sigma"), LINE_LABEL)
_STRUCTURE = Structure(
    (_LINE, LIMIT), {"": {0: Term.DENSITY, 1: Term.CDF}}, ({0: Term.SURVIVAL, 1: Term.CDF}, {1: Term.SURVIVAL})
)


@dataclass(frozen=True, eq=False, kw_only=True)
class _WoehlerSolution(StructureSolution):
    def details(self) -> dict[str, Any]:
        values, seen = self.curve.values, self.is_seen(LIMIT)
        return {
            "k": -values["b"],
            "S_D": 10 ** values["mu_limit"] if seen else None,
            "N_D": 10 ** min(values["a"] + values["b"] * values["mu_limit"], 300) if seen else None,
            "T_N": scatter_ratio(NORMAL, values["sigma"]),
            "T_S": None if self.unsettled("sigma_limit") else scatter_ratio(NORMAL, values["sigma_limit"]),
        }

    def quantities(self) -> list[Quantity]:
        quoted, (slope, scatter) = self.details(), self.line_quantities(_LINE)
        knee = Quantity(tr("Knee"), "life", quoted["N_D"], ("mu_limit", "b"), "mu_limit")
        of_strength = self.quantity_of(
            "sigma_limit", tr("Scatter TS = S₉₀/S₁₀"), convert=partial(scatter_ratio, NORMAL)
        )
        return [
            slope,
            self.threshold_quantity(tr("Fatigue limit"), LIMIT),
            *([knee] if quoted["N_D"] else []),
            replace(scatter, label=tr("Scatter TN = N₉₀/N₁₀")),
            *([of_strength] if quoted["T_S"] else []),
        ]

    def bound_notices(self, method: str) -> list[Notice]:
        if method != "calibrated" or not (self.is_seen(LIMIT) and self.unsettled("sigma_limit")):
            return []
        text = tr(
            "With the limit's scatter unknown, the design curve near it is more cautious than stated: in such "
            "simulated campaigns a “90 %” bound held in up to 99 %. Repeats near the limit will narrow it."
        )
        return [Notice("bound_cautious", text, warning=False)]


class Woehler(Model):
    id = "woehler"
    name = tr("Wöhler line with fatigue limit")
    use = tr("For the everyday series: failures on a line, and run-outs at the lowest levels.")
    equation = (
        r"F = Φ(\frac{log_{10} N − a − b·log_{10} S}{σ}) · Φ(\frac{log_{10} S − μ_{limit}}{σ_{limit}})",
        r"k = −b,   S_{D} = 10^{μ_{limit}},   N_{D} = 10^{a + b·μ_{limit}},   T_{N} = 10^{2.5631·σ}",
        tr("T_{S} = 10^{2.5631·σ_{limit}};   Φ is the standard normal distribution"),
    )
    source = tr("The duplex model of Paolino et al. without its surface branch.")
    usual_lives = (4.0, 8.0)

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        return [*line_parameters(_LINE), *threshold_parameters(LIMIT)]

    def solve(self, problem: Problem) -> Solution:
        sample = problem.sample
        if len(sample) or problem.free(_STRUCTURE.names):
            require_failures(problem, max(len(problem.free(_LINE.names)), 1), tr("for a Wöhler line"))
            require_two_levels(problem, _LINE.names[:2])
            likelihood = StructureLikelihood(problem, [""] * len(sample), _STRUCTURE)
            x = likelihood.scaling.scaled(sample.x)
            line = line_through(x[sample.failed], sample.y[sample.failed])
            starts = [[*line, *limit] for limit in limit_starts(x, sample.failed)] + [
                [*line_through(x, sample.y), *FAR_BELOW]
            ]
            found = likelihood.identify(likelihood.maximise(np.array(starts)))
            if "b" not in problem.fixed and found.curve.values["b"] >= 0:
                raise life_rises()
        else:
            found = given(_STRUCTURE, problem.fixed)
        return _WoehlerSolution.of(problem, found)
