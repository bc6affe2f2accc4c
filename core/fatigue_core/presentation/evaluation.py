"""Everything that the screen, the report and the exports show of one series, computed once."""

import math
from dataclasses import dataclass

from fatigue_core.estimation.optimiser import Checkpoint, carry_on
from fatigue_core.fitting import Fit, Reading, distinct, fit_series
from fatigue_core.models.contract import KeyFigure
from fatigue_core.notices import CannotFit, InputError, Notice
from fatigue_core.presentation.curves import QuantileCurve, quantile_curves
from fatigue_core.presentation.figure import Figure, Mark, Points
from fatigue_core.series import Series


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Holds either a `fit` or the `refusal` that says why there is none.

    `headline` has a reading for each probability: strengths at the reference life, or lives on the only level.
    """

    series: Series
    fit: Fit | None = None
    refusal: str = ""
    notices: tuple[Notice, ...] = ()
    headline: tuple[Reading, ...] = ()
    key_figures: tuple[KeyFigure, ...] = ()
    curves: tuple[QuantileCurve, ...] = ()
    marks: tuple[Mark, ...] = ()
    extra_points: tuple[Points, ...] = ()
    figures: tuple[Figure, ...] = ()


def evaluate(series: Series, checkpoint: Checkpoint = carry_on) -> Evaluation:
    try:
        fit = fit_series(series, checkpoint)
    except InputError as error:
        return Evaluation(series, refusal=str(error), notices=error.notices if isinstance(error, CannotFit) else ())
    return present(fit, checkpoint)


def present(fit: Fit, checkpoint: Checkpoint = carry_on) -> Evaluation:
    solution, analysis = fit.solution, fit.series.analysis
    checkpoint(0.7)
    headline: tuple[Reading, ...] = ()
    if solution.only_at is not None:
        headline = tuple(fit.life(math.pow(10, solution.only_at), p) for p in analysis.probabilities)
    elif solution.curve is not None:
        headline = tuple(fit.strength(analysis.reference_cycles, p) for p in analysis.probabilities)
    curves = quantile_curves(fit, checkpoint)
    checkpoint(0.9)
    return Evaluation(
        fit.series,
        fit,
        notices=distinct([*fit.notices, *(notice for reading in headline for notice in reading.notices)]),
        headline=headline,
        key_figures=tuple(solution.key_figures()),
        curves=tuple(curves),
        marks=tuple(solution.marks()),
        extra_points=tuple(solution.extra_points()),
        figures=tuple(solution.figures()),
    )
