"""Figures for any model with several failure modes."""

from collections.abc import Mapping

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.data.messages import joined, tr
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.factors import Threshold
from fatigue_core.estimation.nonparametric import incidence_points
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.lines import StructureSolution
from fatigue_core.presentation.colours import mode_colours
from fatigue_core.presentation.figure import (
    CYCLES_LABEL,
    FAILURE_LABEL,
    MAIN_COLOUR,
    Axis,
    Figure,
    Points,
    Stroke,
    Trace,
)

KAPLAN_MEIER = tr("Symbols are the test results, after Kaplan and Meier.")
_STROKES: tuple[Stroke, ...] = ("dashed", "dotted", "dash-dot")


def origin_figure(solution: StructureSolution) -> Figure:
    """The probability of each origin against stress, with the shares observed on each level."""
    problem, curve = solution.problem, solution.curve
    sample, colours = problem.sample, mode_colours(problem.series, curve.modes)
    low, high = (sample.x[0], sample.x[-1]) if len(sample) else _strength_range(curve)
    x = np.linspace(low - 0.05 * (high - low), high + 0.05 * (high - low), 61)
    for factor in (each for each in curve.structure.factors if isinstance(each, Threshold)):
        mu, sigma = (curve.values[name] for name in factor.names)
        x = np.union1d(x, np.clip(mu + sigma * np.linspace(-3.5, 3.5, 29), x[0], x[-1]))
    chances = {mode: curve.mode_probability(mode, x, nodes=100) for mode in curve.modes}
    traces = [
        Trace(10**x, 100 * chance, mode, colours[mode], "solid" if number == 0 else _STROKES[(number - 1) % 3], 2.0)
        for number, (mode, chance) in enumerate(chances.items())
    ]
    never = 1 - sum(chances.values())
    has_limit = bool(np.max(never) > 0.03)
    if has_limit:
        traces.append(Trace(10**x, 100 * np.asarray(never), tr("no failure"), stroke="dotted"))
    points = []
    assigned = np.array(solution.ml_fit.likelihood.modes if solution.ml_fit else sample.modes, dtype=str)
    observed = (assigned != "") | (~sample.failed & has_limit)
    if (assigned != "").any():
        totals = np.bincount(sample.level_index, observed)
        for mode in curve.modes:
            share = np.bincount(sample.level_index, assigned == mode)[totals > 0] / totals[totals > 0]
            points.append(Points(10 ** sample.levels[totals > 0], 100 * share, mode, colours[mode]))
    caption = tr("Probability that a specimen run to failure fails in each mode, against stress.")
    return Figure(
        tr("Origins"),
        joined([caption, tr("Symbols are the shares observed on each level.") if points else ""]),
        Axis(problem.series.stress_label),
        Axis(tr("Probability / %"), span=(-4, 104)),
        tuple(traces),
        tuple(points),
    )


def _strength_range(curve: LifeCurve) -> tuple[float, float]:
    strengths = curve.strength(np.array([[5.0], [10.0]]), np.array([0.01, 0.99]))
    strengths = strengths[np.abs(strengths) < 20]
    return (float(strengths.min()), float(strengths.max())) if len(strengths) > 1 else (2.0, 3.0)


def chosen_level(solution: StructureSolution) -> tuple[float, Flags]:
    """The log10 stress to show, and the specimens on it."""
    problem = solution.problem
    sample, wanted = problem.sample, problem.options["level"]
    if not len(sample):
        return float(np.log10(wanted) if wanted else np.mean(_strength_range(solution.curve))), sample.failed
    if wanted and solution.only_at is None:
        level = int(np.abs(sample.levels - np.log10(wanted)).argmin())
        if abs(sample.levels[level] - np.log10(wanted)) > np.log10(1.01):
            return float(np.log10(wanted)), np.zeros(len(sample), dtype=bool)
    else:
        counts = np.array([np.bincount(sample.level_index, sample.in_mode(mode)) for mode in (*sample.origins, "")])
        level = int((1000 * (counts.sum(axis=0) - counts.max(axis=0)) + counts.sum(axis=0)).argmax())
    return float(sample.levels[level]), sample.level_index == level


def level_figure(
    solution: StructureSolution, x: float, on_level: Flags, observed: Mapping[str, tuple[Floats, Floats]], symbols: str
) -> Figure:
    """Each mode's and the specimen's life distribution on one level. `observed` holds (y, F) by mode,
    and `symbols` says how they were found."""
    problem, curve = solution.problem, solution.curve
    colours = mode_colours(problem.series, curve.modes)
    ends = np.clip(curve.life(x, np.array([0.01, 0.99])), -3, 20)
    lives = np.append(problem.sample.y[on_level], ends)
    y = np.linspace(lives.min() - 0.2, lives.max() + 0.3, 161)
    traces = [Trace(10**y, 100 * curve.probability(x, y), tr("specimen"), width=2.0)]
    traces += [
        Trace(10**y, 100 * branch.probability(x, y), mode, colours[mode], _STROKES[number % 3])
        for number, (mode, branch) in enumerate(solution.branches().items())
    ]
    points = [
        Points(
            10**at, 100 * chance, mode or tr("specimen"), colours.get(mode, MAIN_COLOUR), "filled" if mode else "open"
        )
        for mode, (at, chance) in observed.items()
        if len(at)
    ]
    caption = tr(
        "Life distributions at {stress}: each mode on its own, and the specimen.",
        stress=problem.series.level_text(10**x),
    )
    return Figure(
        tr("One level"),
        joined([caption, symbols if points else tr("No specimen failed on this level.")]),
        Axis(CYCLES_LABEL, "powers", (10 ** y[0], 10 ** y[-1])),
        Axis(FAILURE_LABEL, span=(-3, 103)),
        tuple(traces),
        tuple(points),
    )


def level_points(problem: Problem, on_level: Flags) -> tuple[Floats, Floats]:
    sample = problem.sample
    return incidence_points(sample.y[on_level], sample.failed[on_level])
