"""The competing-modes model's declaration and fit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fatigue_core.data.arrays import Flags, Floats, Indices
from fatigue_core.data.messages import tr, trn
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.estimates import Estimate, Status
from fatigue_core.estimation.factors import Scaling
from fatigue_core.estimation.problem import Problem
from fatigue_core.estimation.starts import line_through
from fatigue_core.estimation.structure import StructureCurve
from fatigue_core.estimation.structure_likelihood import StructureFit, StructureLikelihood, given
from fatigue_core.models.competing import stepnov
from fatigue_core.models.competing.solution import CompetingSolution
from fatigue_core.models.competing.structure import PREFIXES, competing_structure, mode_line
from fatigue_core.models.contract import Model, Solution
from fatigue_core.models.declaration import Choice, Parameter
from fatigue_core.models.lines import (
    LEVEL,
    modes_named,
    on_one_level,
    require_failures,
    require_falling_life,
    require_two_levels,
    without_slope,
)

_MOST_MODES = 12


class Competing(Model):
    id = "competing"
    name = tr("Competing modes")
    use = tr("For two or more crack origins that occur side by side on the same stress levels.")
    equation = (
        r"F = 1 − ∏_{i} (1 − F_{i}),   F_{i} = 1 − 2^{−(N/N_{i})^{m_{i}}},   N_{i} = (\frac{S_{1,i}}{S})^{k_{i}}",
        tr("N_{i} is the median life of mode i"),
    )
    source = (  # not translated
        "Bomas, Burkart and Zoch, “Evaluation of S–N curves with more than one failure mode”, "
        "Int. J. Fatigue 33 (2011) 19–22."
    )
    options = (
        Choice(
            name="method",
            label=tr("Method"),
            help=tr("Stepnov's is the paper's own, for two modes with every origin known."),
            default="likelihood",
            choices={"likelihood": tr("Likelihood"), "stepnov": tr("Stepnov")},
        ),
        LEVEL,
    )

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        return [
            parameter
            for mode in modes_named(sample, fixed, PREFIXES)
            for parameter in (
                Parameter(
                    f"sf_{mode}",
                    tr("Stress for a median life of one cycle, {mode}", mode=mode),
                    (1e-15, 1e30),
                    "stress",
                ),
                Parameter(f"k_{mode}", tr("Slope, {mode}", mode=mode), (0.01, 1000.0), role="slope"),
                Parameter(f"m_{mode}", tr("Weibull shape, {mode}", mode=mode), (0.01, 1000.0), role="scatter"),
            )
        ]

    def solve(self, problem: Problem) -> Solution:
        sample, modes = problem.sample, modes_named(problem.sample, problem.fixed, PREFIXES)
        slopeless = [
            mode for mode in modes if len(sample.levels) == 1 and len(problem.free(mode_line(mode).names[:2])) == 2
        ]
        # On one level any slope serves, and then sf stands for the median life.
        working = on_one_level(problem, {f"k_{mode}": 1.0 for mode in slopeless})
        _check_needs(working, modes)
        if not len(sample):
            solution = CompetingSolution.of(problem, given(competing_structure(modes), problem.fixed))
        elif problem.options["method"] == "stepnov":
            solution = _by_stepnov(problem, working, modes)
        else:
            solution = _by_likelihood(problem, working, modes)
        return _for_one_level(solution, slopeless) if slopeless else solution


def _check_needs(problem: Problem, modes: list[str]) -> None:
    sample = problem.sample
    if len(sample):
        require_failures(problem, 1 if sample.failures else 6, tr("for competing modes"))
    elif not problem.free(competing_structure(modes).names):
        return
    if len(modes) < 2 or not len(sample):
        found = tr("only “{origin}”", origin=modes[0]) if modes and len(sample) else tr("none")
        raise CannotFit(
            tr(
                "Competing modes need two or more crack origins; the series has {found}. Enter the origin for at least "
                "three failures of each kind, or choose another model.",
                found=found,
            )
        )
    if len(modes) > _MOST_MODES:
        raise CannotFit(
            tr(
                "The origin column holds {count} different words, and at most {most} modes can be fitted. Give origins "
                "of one kind the same word.",
                count=len(modes),
                most=_MOST_MODES,
            )
        )
    for mode in modes:
        line = mode_line(mode)
        needed, count = len(problem.free(line.names)), sample.modes.count(mode)
        if count < needed:
            raise CannotFit(
                trn(
                    "The origin “{mode}” has {count} failure and needs {needed}. Check its spelling, enter more "
                    "results, clear it so that it counts as unknown, or fix {slope} and {shape}.",
                    "The origin “{mode}” has {count} failures and needs {needed}. Check its spelling, enter more "
                    "results, clear it so that it counts as unknown, or fix {slope} and {shape}.",
                    count,
                    mode=mode,
                    needed=needed,
                    slope=line.names[1],
                    shape=line.names[2],
                )
            )
        require_two_levels(problem, line.names[:2])
    if len(sample.levels) > 1 and len(problem.free(tuple(f"k_{mode}" for mode in modes))) == len(modes):
        require_falling_life(problem)


def _by_likelihood(problem: Problem, working: Problem, modes: list[str]) -> CompetingSolution:
    sample = working.sample
    likelihood = StructureLikelihood(working, sample.modes, competing_structure(modes))
    notices = []
    if unknown := int(sample.in_mode("").sum()):
        text = trn(
            "The fit shares {count} failure of unknown origin among the modes.",
            "The fit shares {count} failures of unknown origin among the modes.",
            unknown,
        )
        notices.append(Notice("origin_unknown", text, warning=False))
    return CompetingSolution.of(
        problem,
        likelihood.identify(likelihood.maximise(_starts(sample, likelihood.scaling, modes))),
        notices=tuple(notices),
    )


def _by_stepnov(problem: Problem, working: Problem, modes: list[str]) -> CompetingSolution:
    sample = working.sample
    if len(modes) != 2 or len(sample.origins) != 2:
        raise CannotFit(
            tr(
                "Stepnov's method is for two origins, and there are {count}. Use maximum likelihood.",
                count=len(sample.origins),
            )
        )
    if sample.in_mode("").any():
        raise CannotFit(
            tr(
                "Stepnov's method needs the origin of every failure, and has none for {names}. Enter it, or use "
                "maximum likelihood.",
                names=problem.names(sample.in_mode("")),
            )
        )
    positions = stepnov.plotting_positions(sample, modes)
    parameters: dict[str, Estimate] = {}
    for mode, target in positions.modes.items():
        parameters |= stepnov.fit_all_levels(
            mode_line(mode), sample, positions.index, target, working.fixed, problem.checkpoint
        )
    values = {name: estimate.value or 0.0 for name, estimate in parameters.items()}
    found = StructureFit(StructureCurve(competing_structure(modes), values), parameters, None)
    if problem.is_refit:
        return CompetingSolution.of(problem, found)
    levels, y = sample.level_index[positions.index], sample.y[positions.index]
    level_fits = {
        level: {
            mode: stepnov.fit_one_level(
                mode_line(mode), y[here], target[here], sample.in_mode(mode)[positions.index][here], problem.checkpoint
            )
            for mode, target in positions.modes.items()
        }
        for level in sorted(set(levels.tolist()))
        for here in [levels == level]
    }
    return CompetingSolution.of(
        problem, found, notices=tuple(_stepnov_notices(problem, levels)), positions=positions, level_fits=level_fits
    )


def _stepnov_notices(problem: Problem, levels_with_failures: Indices) -> list[Notice]:
    sample, notices = problem.sample, []
    idle = ~np.isin(sample.level_index, levels_with_failures)
    if idle.any():
        text = tr(
            "Stepnov's method has no point on a level without failures, so it does not use {names}. Maximum likelihood "
            "does.",
            names=problem.names(idle),
        )
        notices.append(Notice("runouts_unused", text))
    longest = np.full(len(sample.levels), -np.inf)
    np.maximum.at(longest, sample.level_index[sample.failed], sample.y[sample.failed])
    early = ~sample.failed & (sample.y < longest[sample.level_index])
    if early.any():
        text = tr(
            "Stopped before a failure on the same level: {names}. Stepnov's ranking then overstates the failure "
            "probability. Use maximum likelihood.",
            names=problem.names(early),
        )
        notices.append(Notice("early_runouts", text))
    return notices


def _for_one_level(solution: CompetingSolution, slopeless: list[str]) -> CompetingSolution:
    x, parameters = float(solution.problem.sample.levels[0]), dict(solution.parameters)
    for mode in slopeless:
        median = Estimate(float(10 ** solution.curve.branch(mode).life(x, 0.5)), parameters[f"sf_{mode}"].status)
        unknown = Estimate(None, Status.NOT_IDENTIFIED, without_slope(solution.problem))
        parameters |= {
            f"sf_{mode}": unknown,
            f"k_{mode}": unknown,
            f"nm_{mode}": replace(median, note=parameters[f"sf_{mode}"].note),
        }
    derived = tuple(Parameter(f"nm_{mode}", tr("Median life on this level, {mode}", mode=mode)) for mode in slopeless)
    return replace(solution, parameters=parameters, only_at=x, derived=derived)


def _starts(sample: Sample, scaling: Scaling, modes: list[str]) -> Floats:
    """With every origin known the likelihood has one maximum. Otherwise each mode in turn takes unknown failures."""
    x, y, unknown = scaling.scaled(sample.x), sample.y, sample.in_mode("")
    pooled = line_through(x, y)
    groups = [np.zeros(len(x), dtype=bool)]
    if unknown.any():
        short = y < pooled[0] + pooled[1] * x
        groups += [unknown & side for side in (unknown, short, ~short, x > 0, x <= 0)]

    def line(chosen: Flags) -> tuple[float, float, float]:
        location, slope, log_scale = line_through(x[chosen], y[chosen], pooled[1]) if chosen.any() else pooled
        return location, slope, max(log_scale, pooled[2] - 0.5)

    starts = {
        tuple(slot for mode in modes for slot in line(sample.in_mode(mode) | (group & (mode == taker))))
        for group in groups
        for taker in modes
    }
    return np.array(sorted(starts))
