"""Everything that the screen, the report and the exports show of one series, computed once."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import reduce

import numpy as np

from fatigue_core.analysis.advice.next_specimen import Advice, advise
from fatigue_core.analysis.comparison.second_opinion import SecondOpinion
from fatigue_core.analysis.comparison.starting_model import better_model_notices
from fatigue_core.analysis.confidence.uncertainty import Uncertainty
from fatigue_core.analysis.curves import QuantileCurve, quantile_curves
from fatigue_core.analysis.design import Design, design_curve, design_values
from fatigue_core.analysis.diagnostics.fixed_values import fixed_value_notices
from fatigue_core.analysis.diagnostics.influence import influence_notices
from fatigue_core.analysis.fitting import Fit, Reading, distinct, fit_series
from fatigue_core.analysis.screening import doubled_results
from fatigue_core.data.messages import span_text, tr
from fatigue_core.data.notices import CannotFit, InputError, Notice
from fatigue_core.data.progress import Checkpoint, no_checkpoint
from fatigue_core.data.sample import Sample
from fatigue_core.data.series import Series
from fatigue_core.estimation.estimates import Interval
from fatigue_core.models import as_fitted
from fatigue_core.models.abilities import HasPosterior
from fatigue_core.presentation.figure import Figure, Mark, Points, Trace
from fatigue_core.presentation.residual_figures import residual_figures
from fatigue_core.presentation.views import view_of
from fatigue_core.presentation.views.general import KeyFigure, NumberSheet


class Step(Enum):
    """The slower work that follows a fit, in order, as the status bar names it."""

    ADVICE = tr("Next specimen")
    INFLUENCE = tr("Checking each specimen")
    DESIGN = tr("Design curve")
    INTERVALS = tr("Intervals")
    DESIGN_LINES = tr("Design line")


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Holds either a `fit` or the `refusal` that says why there is none.

    `headline` has a reading for each probability: strengths at the reference life, or lives on the only level.
    """

    series: Series
    fit: Fit | None = None
    refusal: str = ""
    notices: tuple[Notice, ...] = ()
    # For the person at the window, not for the report.
    hints: tuple[Notice, ...] = ()
    finding: str = ""
    # What the curves are drawn for, such as a stress ratio.
    condition: str = ""
    lead_title: str = ""
    headline: tuple[Reading, ...] = ()
    key_figures: tuple[KeyFigure, ...] = ()
    curves: tuple[QuantileCurve, ...] = ()
    # What the model's view draws on the S-N plot.
    extras: tuple[Mark | Points | Trace, ...] = ()
    figures: tuple[Figure, ...] = ()
    diagnostics: tuple[Figure, ...] = ()
    pending: tuple[Step, ...] = ()
    # Shared by the steps, which may need the same refits.
    uncertainty: Uncertainty | None = None
    second_opinion: SecondOpinion | None = None
    advice: Advice | None = None
    design: Design | None = None
    intervals: Mapping[str, Interval] = field(default_factory=dict)
    design_values: Mapping[float, float] = field(default_factory=dict)
    sheet: NumberSheet | None = None

    @property
    def all_curves(self) -> tuple[QuantileCurve, ...]:
        """With the design curve, if there is one."""
        design = self.design.curve if self.design else None
        curves = (*self.curves, design) if design and np.isfinite(design.stress).any() else self.curves
        return tuple(sorted(curves, key=lambda curve: bool(curve.mode)))

    @property
    def leads_with_own_figure(self) -> bool:
        """For a fit without an S-N curve, such as a staircase, and for a job with a lead of its own."""
        return bool(self.fit and (self.fit.solution.curve is None or self.lead_title) and self.figures)

    @property
    def plotted(self) -> Series:
        """The series in the quantity and unit of the curves."""
        return self.fit.series if self.fit else as_fitted(self.series)

    def figures_that(self, lead: bool) -> list[KeyFigure]:
        return [each for each in self.key_figures if each.leads == lead]

    def noting(self, notices: Iterable[Notice]) -> "Evaluation":
        return replace(self, notices=distinct([*self.notices, *notices]))


def evaluate(series: Series, checkpoint: Checkpoint = no_checkpoint) -> Evaluation:
    try:
        fit = fit_series(series, checkpoint)
    except InputError as error:
        notices = error.notices if isinstance(error, CannotFit) else ()
        hints = tuple(better_model_notices(series, Sample.of(series), notices))
        return Evaluation(
            series, refusal=str(error), notices=notices, hints=hints, advice=_advice(as_fitted(series), None)
        )
    hints = (*better_model_notices(series, fit.sample, fit.notices), *doubled_results(series))
    evaluation = replace(present(fit, checkpoint), hints=hints)
    # A posterior has its bounds at hand, so they need not wait for the next redraw.
    at_once = (Step.DESIGN, Step.INTERVALS) if isinstance(fit.solution, HasPosterior) else ()
    return reduce(refine, at_once, evaluation)


def present(fit: Fit, checkpoint: Checkpoint = no_checkpoint) -> Evaluation:
    solution, analysis, view = fit.solution, fit.series.analysis, view_of(fit)
    checkpoint(0.7)
    headline: tuple[Reading, ...] = ()
    if solution.only_at is not None:
        headline = tuple(fit.life(math.pow(10, solution.only_at), p) for p in analysis.probabilities)
    elif solution.curve is not None and fit.model.quotes_strength:
        headline = tuple(fit.strength(analysis.reference_cycles, p) for p in analysis.probabilities)
    curves = quantile_curves(fit, checkpoint)
    checkpoint(0.9)
    has_design = bool(analysis.design_curve and solution.curve)
    wanted = {Step.DESIGN: has_design, Step.DESIGN_LINES: has_design and bool(view.design_settings())}
    return Evaluation(
        fit.entered,
        fit,
        notices=distinct([*fit.notices, *(notice for reading in headline for notice in reading.notices)]),
        finding=view.finding(),
        condition=view.condition(),
        lead_title=view.lead_title(),
        sheet=view.sheet(),
        headline=headline,
        key_figures=tuple(view.key_figures()),
        curves=tuple(curves),
        extras=tuple(view.on_sn_plot()),
        figures=tuple(view.figures()),
        diagnostics=tuple(residual_figures(fit)),
        uncertainty=Uncertainty(fit),
        second_opinion=SecondOpinion(fit.series, checkpoint),
        pending=tuple(step for step in Step if wanted.get(step, True)),
    )


def refine(evaluation: Evaluation, step: Step) -> Evaluation:
    """The evaluation with this step done, if it is pending. The fit's own checkpoint hears the progress."""
    fit, uncertainty, opinion = evaluation.fit, evaluation.uncertainty, evaluation.second_opinion
    if fit is None or uncertainty is None or opinion is None or step not in evaluation.pending:
        return evaluation
    evaluation = replace(evaluation, pending=tuple(other for other in evaluation.pending if other is not step))
    if step is Step.ADVICE:
        return replace(evaluation, advice=_advice(fit.series, fit))
    if step is Step.INFLUENCE:
        return evaluation.noting([*opinion.misfit_notices(fit), *influence_notices(fit), *fixed_value_notices(fit)])
    if step is Step.DESIGN:
        design = opinion.on_design(design_curve(uncertainty))
        return replace(evaluation.noting(design.notices if fit.model.quotes_strength else ()), design=design)
    if step is Step.DESIGN_LINES:
        values = design_values(fit, view_of(fit).design_settings())
        view = view_of(fit, values)
        return replace(evaluation, design_values=values, figures=tuple(view.figures()), sheet=view.sheet())
    intervals = uncertainty.intervals()
    figures = tuple(_with_interval(figure, fit, intervals) for figure in evaluation.key_figures)
    if opened := [
        now.label
        for now, was in zip(figures, evaluation.key_figures, strict=True)
        if now.uncertain and not was.uncertain
    ]:
        text = tr(
            "The tests leave {names:quoted} open to one side: values far from the estimate fit them too. Test more "
            "specimens before relying on that.",
            names=opened,
        )
        evaluation = evaluation.noting([Notice("open_interval", text)])
    return replace(evaluation, intervals=intervals, key_figures=figures)


def _advice(series: Series, fit: Fit | None) -> Advice:
    # A mistyped stress would otherwise come back as the one to test at.
    if fit and fit.solution.curve and any(each.code == "stray_stress" for each in fit.notices):
        return Advice(None, tr("Check the results first: a notice beside them says why."))
    try:
        return advise(series, fit)
    except InputError as error:
        return Advice(None, str(error))


def completed(evaluation: Evaluation) -> Evaluation:
    return reduce(refine, evaluation.pending, evaluation)


def _with_interval(figure: KeyFigure, fit: Fit, intervals: Mapping[str, Interval]) -> KeyFigure:
    quantity = figure.quantity
    if quantity is None or quantity.parameter not in intervals:
        return figure
    ends, convert = intervals[quantity.parameter], quantity.convert
    if convert is None:
        return replace(figure, uncertain=figure.uncertain or None in ends)
    value = fit.parameters.get(quantity.parameter, quantity).value or 0.0
    low, high = (None if end is None else convert(end) for end in ends)
    if convert(value + 1e-3 * abs(value)) < convert(value):
        low, high = high, low
    interval = span_text(low, high, 2 if quantity.kind == "life" else 3)
    return replace(figure, interval=interval, uncertain=figure.uncertain or None in (low, high))
