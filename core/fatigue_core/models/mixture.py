"""Two populations: F = share·F_1 + (1 − share)·F_2, each F_i a lognormal or Weibull line in log10 N over log10 S."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fatigue_core.data.messages import tr, trn
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.estimates import Estimate, Status
from fatigue_core.estimation.factors import Line, Share
from fatigue_core.estimation.families import FAMILIES, NORMAL
from fatigue_core.estimation.problem import Problem
from fatigue_core.estimation.structure import Structure, Term
from fatigue_core.estimation.structure_likelihood import StructureFit, StructureLikelihood, given
from fatigue_core.models.contract import Model, Quantity, Solution
from fatigue_core.models.declaration import Parameter
from fatigue_core.models.lines import (
    DISTRIBUTION,
    LEVEL,
    ORIGINS,
    StructureSolution,
    line_parameters,
    modes_named,
    named_line,
    on_one_level,
    require_failures,
    require_falling_life,
    require_two_levels,
    without_slope,
)
from fatigue_core.models.two_lines import TwoLines, similar_scatters

_NUMBERED = ["1", "2"]
_NARROW_SHARES = (0.15, 0.3, 0.5)


def _populations(sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[str]:
    modes = modes_named(sample, fixed, ("a_", "b_", "sigma_"))
    return modes if len(modes) == 2 and options["origins"] == "use" else _NUMBERED


def _lines(populations: list[str], distribution: str) -> list[Line]:
    labels = [
        tr("line {mode}", mode=name) if name in _NUMBERED else tr("{mode} line", mode=name) for name in populations
    ]
    return [replace(named_line(*each), family=FAMILIES[distribution]) for each in zip(populations, labels, strict=True)]


def _structure(populations: list[str], lines: list[Line]) -> Structure:
    sides = (Term.CDF, Term.SURVIVAL)
    return Structure(
        (*lines, Share(("share",), tr("share"))),
        {name: {index: Term.DENSITY, 2: sides[index]} for index, name in enumerate(populations)},
        tuple({index: Term.SURVIVAL, 2: side} for index, side in enumerate(sides)),
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class _MixtureSolution(StructureSolution):
    def quantities(self) -> list[Quantity]:
        modes = self.curve.modes
        share = self.quantity_of("share", tr("Share of {mode}", mode=modes[0]), "share", lambda value: 100 * value)
        lines = _lines(list(modes), self.problem.options["distribution"])
        return [
            share,
            *(figure for mode, line in zip(modes, lines, strict=True) for figure in self.line_quantities(line, mode)),
        ]

    def bound_notices(self, method: str) -> list[Notice]:
        if not any(notice.code == "branches_inferred" for notice in self.notices):
            return []
        text = tr(
            "With inferred populations the design curve holds less often than it states: in simulation, a “90 %” bound "
            "held in only about 80 % of campaigns at short lives. Enter the origins, or use the automatic curve."
        )
        return [Notice("bound_coverage", text)]


class Mixture(Model):
    id = "mixture"
    name = tr("Two populations (mixture)")
    use = tr("For a batch in which some specimens have a weakness that the others lack.")
    equation = (
        r"F = p·F_{1} + (1 − p)·F_{2}",
        tr("F_{i} is the distribution of log_{10} N = a_{i} + b_{i}·log_{10} S + σ_{i}·ε"),
    )
    source = tr(
        "Weixing and Shenjie, and Sakai et al., as given in equation 1 of Bomas, Burkart and Zoch, Int. J. Fatigue 33 "
        "(2011) 19–22."
    )
    options = (DISTRIBUTION, ORIGINS, LEVEL)
    variants = ({"distribution": "lognormal"}, {"distribution": "weibull"})

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        populations = _populations(sample, options, fixed)
        lines = _lines(populations, options["distribution"])
        share = Parameter("share", tr("Share of population {name}", name=populations[0]), (1e-6, 1 - 1e-6))
        return [share, *(parameter for line in lines for parameter in line_parameters(line))]

    def solve(self, problem: Problem) -> Solution:
        sample, populations = problem.sample, _populations(problem.sample, problem.options, problem.fixed)
        lines = _lines(populations, problem.options["distribution"])
        structure = _structure(populations, lines)
        slopeless = [
            line.names[1] for line in lines if len(sample.levels) == 1 and len(problem.free(line.names[:2])) == 2
        ]
        notices: list[Notice] = []
        if len(sample) or problem.free(structure.names):
            found = _fit(on_one_level(problem, dict.fromkeys(slopeless, 0.0)), structure, lines, notices)
        else:
            found = given(structure, problem.fixed)
        parameters = {"share": found.parameters["share"]} | found.parameters
        for name in slopeless:
            parameters[name] = Estimate(None, Status.NOT_IDENTIFIED, without_slope(problem))
        only_at = float(sample.levels[0]) if slopeless else None
        return _MixtureSolution.of(problem, found, parameters=parameters, notices=tuple(notices), only_at=only_at)


def _labels(problem: Problem, populations: list[str], notices: list[Notice]) -> list[str]:
    sample = problem.sample
    if problem.options["origins"] == "use" and set(sample.origins) <= set(populations):
        return list(sample.modes)
    if problem.options["origins"] == "use":
        text = tr(
            "A mixture has two populations, and the origin column names {count}: {origins:quoted}. The origins were "
            "ignored. Use exactly two words.",
            count=len(sample.origins),
            origins=sample.origins,
        )
        notices.append(Notice("origins_ignored", text))
    return [""] * len(sample)


def _fit(problem: Problem, structure: Structure, lines: list[Line], notices: list[Notice]) -> StructureFit:
    sample, populations = problem.sample, list(structure.failure_paths)
    labels = _labels(problem, populations, notices)
    needed = [len(problem.free(line.names)) for line in lines]
    require_failures(problem, max(sum(needed), 1), tr("for two populations"))
    for name, line, count in zip(populations, lines, needed, strict=True):
        if labels.count(name) + sample.failures - sum(map(bool, labels)) < count:
            raise CannotFit(
                trn(
                    "The origin “{name}” has {count} failure and needs {needed}. Enter more results, fix its line's "
                    "parameters, or ignore the origins.",
                    "The origin “{name}” has {count} failures and needs {needed}. Enter more results, fix its line's "
                    "parameters, or ignore the origins.",
                    labels.count(name),
                    name=name,
                    needed=count,
                )
            )
        require_two_levels(problem, line.names[:2])
    if len(sample.levels) > 1 and len(problem.free((lines[0].names[1], lines[1].names[1]))) == 2:
        require_falling_life(problem)

    guesses = TwoLines(sample, *(np.array(labels) == name for name in populations))
    if guesses.is_inferred and any(needed):
        text = tr(
            "The two populations are inferred from the lives, and such a split can be found in any scatter. Enter the "
            "crack origins to confirm it."
        )
        notices.append(Notice("branches_inferred", text))
    likelihood = StructureLikelihood(
        problem, labels, structure, similar_scatters(structure) if guesses.is_inferred else []
    )

    def share_slots(share: float) -> list[float]:
        return [-float(NORMAL.quantile(min(max(share, 0.05), 0.95))), 0.0]

    starts = [[*guesses.lines(split), *share_slots(split.sum() / len(sample))] for split in guesses.splits()]
    if sample.runouts:
        # Either population may be the one that outlasts the tests.
        weak, strong = guesses.line(sample.failed), guesses.line(~sample.failed)
        strong = (weak[0] + 1.0, weak[1], strong[2])
        starts += [[*weak, *strong, *share_slots(0.7)], [*strong, *weak, *share_slots(0.3)]]
    maximum = likelihood.maximise(np.array(starts))
    if guesses.unknown.any():
        pairs = guesses.narrow_and_broad(maximum.theta, [np.array(share) for share in _NARROW_SHARES])
        starts = [[*narrow, *broad, *share_slots(_NARROW_SHARES[index])] for index, narrow, broad in pairs]
        if any(labels) or problem.fixed:
            starts += [[*start[3:6], *start[:3], -start[6], 0.0] for start in starts]
        maximum = likelihood.maximise(np.array(starts), maximum)
    # Unlabelled, the two are interchangeable. Number the shorter-lived one first.
    swapped = maximum.theta[[3, 4, 5, 0, 1, 2, 6, 7]] * [1, 1, 1, 1, 1, 1, -1, 1]
    if not any(labels) and maximum.theta[0] > maximum.theta[3] and likelihood.region.contains(swapped[None])[0]:
        maximum = likelihood.maximise(swapped[None])
    return likelihood.identify(maximum)
