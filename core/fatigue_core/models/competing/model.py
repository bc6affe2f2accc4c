"""The competing-modes model's declaration and fit."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fatigue_core.arrays import Flags, Floats
from fatigue_core.estimation.engine import Search, given
from fatigue_core.estimation.factors import Frame
from fatigue_core.estimation.starts import line_through
from fatigue_core.models.competing.solution import CompetingSolution
from fatigue_core.models.competing.structure import PREFIXES, competing_structure, mode_line
from fatigue_core.models.contract import Model, Solution
from fatigue_core.models.declaration import Choice, Parameter
from fatigue_core.models.lines import modes_named, require_failures, require_falling_life, require_two_levels
from fatigue_core.notices import CannotFit, Notice, counted
from fatigue_core.problem import Problem
from fatigue_core.sample import Sample

_MOST_MODES = 12


class Competing(Model):
    id = "competing"
    name = "Competing modes"
    use = "For two or more crack origins that occur side by side on the same stress levels."
    equation = "F = 1 − Π(1 − Fᵢ)\nFᵢ = 1 − 2^(−(N/Nᵢ)^mᵢ), with the median life Nᵢ = (sfᵢ/S)^kᵢ of mode i"
    source = (
        "Bomas, Burkart and Zoch, “Evaluation of S–N curves with more than one failure mode”, "
        "Int. J. Fatigue 33 (2011) 19–22."
    )
    options = (
        Choice(
            name="method",
            label="Method",
            help="Maximum likelihood uses the run-outs and failures of unknown origin too.",
            default="likelihood",
            choices={"likelihood": "Maximum likelihood"},
        ),
    )

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        return [
            parameter
            for mode in modes_named(sample, fixed, PREFIXES)
            for parameter in (
                Parameter(f"sf_{mode}", f"Stress for a median life of one cycle, {mode}", (1e-15, 1e30), "stress"),
                Parameter(f"k_{mode}", f"Slope, {mode}", (0.01, 1000.0)),
                Parameter(f"m_{mode}", f"Weibull shape, {mode}", (0.01, 1000.0)),
            )
        ]

    def solve(self, problem: Problem) -> Solution:
        sample, modes = problem.sample, modes_named(problem.sample, problem.fixed, PREFIXES)
        structure = competing_structure(modes)
        _check_needs(problem, modes)
        if len(sample):
            search = Search(structure, problem, sample.modes)
            maximum = search.judge(search.climb(_starts(sample, search.frame, modes)))
        else:
            maximum = given(structure, problem.fixed)
        notices = []
        if unknown := int(sample.in_mode("").sum()):
            text = f"The fit shares {counted(unknown, 'failure')} of unknown origin among the modes."
            notices.append(Notice("origin_unknown", text, warning=False))
        return CompetingSolution(
            problem=problem,
            parameters=maximum.parameters,
            curve=maximum.curve,
            log_likelihood=maximum.log_likelihood,
            notices=tuple(notices),
        )


def _check_needs(problem: Problem, modes: list[str]) -> None:
    sample = problem.sample
    if len(sample):
        require_failures(problem, 1, "for competing modes")
    if len(modes) < 2:
        found = f"only “{modes[0]}”" if modes else "none"
        raise CannotFit(
            f"Competing modes need two or more crack origins; the series has {found}. Enter the origin for at least "
            "three failures of each kind, or choose another model."
        )
    if len(modes) > _MOST_MODES:
        raise CannotFit(
            f"The origin column holds {len(modes)} different words, and at most {_MOST_MODES} modes can be fitted. "
            "Give origins of one kind the same word."
        )
    for mode in modes:
        line = mode_line(mode)
        needed, count = len(problem.free(line.names)), sample.modes.count(mode)
        if count < needed:
            raise CannotFit(
                f"The origin “{mode}” has {counted(count, 'failure')} and needs {needed}. Check its spelling, enter "
                f"more results, clear it so that it counts as unknown, or fix k_{mode} and m_{mode}."
            )
        require_two_levels(problem, line, sample.failed)
    if len(problem.free(tuple(f"k_{mode}" for mode in modes))) == len(modes):
        require_falling_life(problem)


def _starts(sample: Sample, frame: Frame, modes: list[str]) -> Floats:
    """With every origin known the likelihood has one peak. Otherwise each mode in turn takes unknown failures."""
    x, y, unknown = frame.scaled(sample.x), sample.y, sample.in_mode("")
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
