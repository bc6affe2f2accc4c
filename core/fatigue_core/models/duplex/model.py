"""The duplex model's declaration and fit."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from fatigue_core.data.messages import tr, trn
from fatigue_core.data.notices import CannotFit, InputError, Notice
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.problem import Problem
from fatigue_core.estimation.structure_likelihood import StructureFit, StructureLikelihood, given
from fatigue_core.models.contract import Model, Solution
from fatigue_core.models.declaration import Choice, Parameter, Preset
from fatigue_core.models.duplex import starts
from fatigue_core.models.duplex.origins import MAPPING, assign_branches
from fatigue_core.models.duplex.solution import DuplexSolution
from fatigue_core.models.duplex.structure import (
    INTERNAL,
    LIMIT_BELOW_TRANSITION,
    LINES,
    SURFACE,
    TRANSITION,
    WITH_LIMIT,
    WITHOUT_LIMIT,
)
from fatigue_core.models.lines import (
    LIMIT,
    ORIGINS,
    limit_chosen,
    line_parameters,
    require_failures,
    require_falling_life,
    require_two_levels,
    threshold_parameters,
)
from fatigue_core.models.two_lines import TwoLines, similar_scatters

_SOURCE = (  # not translated
    "Paolino, Tridello, Geng, Chiandussi and Rossetto, “Duplex S-N fatigue curves: statistical distribution of the "
    "transition fatigue life”."
)
_BRANCH_WORDS = {"surface": tr("surface"), "internal": tr("internal")}
# A 90 % bound then holds in about 95 % at a sharp threshold and 87 % at a wide one, in place of 98 and 88 %.
_ALLOWANCE = 1.15
_PUBLISHED = (100.20, -33.26, 0.4639, 40.36, -11.67, 0.3280, 2.8192, 0.0023, 2.7200, 0.0059)
TI_6AL_4V = Preset("Ti-6Al-4V", _SOURCE, dict(zip(WITH_LIMIT.names, _PUBLISHED, strict=True)))


class Duplex(Model):
    id = "duplex"
    name = tr("Duplex (surface and internal)")
    use = tr("For a curve with a step: surface cracks at high stress, internal cracks at very long lives.")
    equation = (
        r"F = F_{surface}·T + F_{internal}·L·(1 − T)",
        r"F_{j} = Φ(\frac{log_{10} N − a_{j} − b_{j}·log_{10} S}{σ_{j}})"
        r",   T = Φ(\frac{log_{10} S − μ_{transition}}{σ_{transition}})",
        tr(
            "L = Φ(\\frac{log_{10} S − μ_{limit}}{σ_{limit}}), or 1 without limit;   Φ is the standard normal "
            "distribution"
        ),
    )
    source = _SOURCE
    options = (
        Choice(
            name="limit",
            label=tr("Fatigue limit"),
            help=tr("Whether internal failures stop below some stress. Automatic takes the form with the lower AIC."),
            default="auto",
            choices={"auto": tr("Automatic"), "yes": tr("With a limit"), "no": tr("Without a limit")},
            after_name={"yes": tr("with a limit"), "no": tr("without a limit")},
        ),
        ORIGINS,
        MAPPING,
    )
    presets = (TI_6AL_4V,)
    variants = ({"limit": "no"}, {"limit": "yes"})

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        limit = [] if options["limit"] == "no" else threshold_parameters(LIMIT)
        return [*line_parameters(SURFACE), *line_parameters(INTERNAL), *threshold_parameters(TRANSITION), *limit]

    def solve(self, problem: Problem) -> Solution:
        fixed, limit = problem.fixed, problem.options["limit"]
        if fixed.get("mu_limit", -np.inf) >= fixed.get("mu_transition", np.inf):
            raise InputError(tr("The fatigue limit must lie below the transition. Change one of the two fixed values."))
        if any(name in fixed for name in LIMIT.names):
            limit = "yes"
        branches, notices = assign_branches(problem)
        structure = WITH_LIMIT if limit == "yes" else WITHOUT_LIMIT
        if len(problem.sample) or problem.free(structure.names):
            _check_needs(problem, branches)
            found = _fit(problem, branches, limit, notices)
        else:
            found = given(structure, fixed)
        return DuplexSolution.of(problem, found, notices=tuple(notices))


def _check_needs(problem: Problem, branches: list[str]) -> None:
    sample = problem.sample
    needed = {branch: len(problem.free(line.names)) for branch, line in LINES.items()}
    require_failures(problem, max(sum(needed.values()), 1), tr("for the two branches"))
    unknown = sample.failures - sum(map(bool, branches))
    for branch, count in needed.items():
        if branches.count(branch) + unknown < count:
            raise CannotFit(
                trn(
                    "The {branch} branch has {count} failure and needs {needed}. Enter the crack origin for at least "
                    "{needed} failures of each kind, fix that line's parameters, or ignore the origins.",
                    "The {branch} branch has {count} failures and needs {needed}. Enter the crack origin for at least "
                    "{needed} failures of each kind, fix that line's parameters, or ignore the origins.",
                    branches.count(branch),
                    branch=_BRANCH_WORDS[branch],
                    needed=count,
                )
            )
    for line in LINES.values():
        require_two_levels(problem, line.names[:2])
    if len(problem.free(("b_surface", "b_internal"))) == 2:
        require_falling_life(problem)


def _fit(problem: Problem, branches: list[str], limit: str, notices: list[Notice]) -> StructureFit:
    sample = problem.sample
    guesses = TwoLines(sample, *(np.array(branches) == branch for branch in LINES))
    unknown = guesses.unknown.any()
    if guesses.is_inferred and problem.free(WITHOUT_LIMIT.names):
        text = tr(
            "The split into two branches is inferred from stress and life, so “surface” and “internal” only name the "
            "upper and the lower one. Enter the crack origins to confirm it."
        )
        notices.append(Notice("branches_inferred", text))
    couplings = similar_scatters(WITHOUT_LIMIT) if guesses.is_inferred else []

    likelihood = partial(StructureLikelihood, problem, branches, allowance=1.0 if unknown else _ALLOWANCE)
    without = likelihood(WITHOUT_LIMIT, couplings)
    splits = starts.from_splits(guesses)
    best_without = without.maximise(np.vstack([splits, starts.through_runouts(guesses)]))
    if unknown:
        best_without = without.maximise(starts.narrow_branches(guesses, best_without.theta), best_without)
    if limit == "no":
        return without.identify(best_without)
    problem.checkpoint(0.4)
    with_limit = likelihood(WITH_LIMIT, [*couplings, LIMIT_BELOW_TRANSITION])
    best_with = with_limit.maximise(starts.with_limit(guesses, splits, best_without.theta))
    if unknown and sample.runouts:
        lines = best_with.theta[: WITHOUT_LIMIT.size]
        best_with = with_limit.maximise(
            starts.with_limit(guesses, starts.narrow_branches(guesses, lines), lines), best_with
        )
    if limit == "yes":
        return with_limit.identify(best_with)
    advantage = 2 * (best_with.value - best_without.value - len(LIMIT.names))
    notices.append(limit_chosen(advantage))
    return with_limit.identify(best_with) if advantage > 0 else without.identify(best_without)
