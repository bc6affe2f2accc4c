"""The two figures that show whether a model suits its data."""

import math

import numpy as np

from fatigue_core.analysis.diagnostics.residuals import between_curves, residuals
from fatigue_core.analysis.fitting import Fit
from fatigue_core.data.arrays import Floats
from fatigue_core.data.formatting import brief, percent
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.sample import Input
from fatigue_core.estimation.families import NORMAL
from fatigue_core.estimation.nonparametric import kaplan_meier
from fatigue_core.presentation.colours import mode_colours
from fatigue_core.presentation.figure import Axis, Figure, Mark, Trace
from fatigue_core.presentation.specimen_points import specimen_points

_LABEL = tr("Residual of life, in standard deviations")
_PAPER = (0.001, 0.01, 0.05, 0.1, 0.3, 0.5, 0.7, 0.9, 0.95, 0.99, 0.999)


def residual_figures(fit: Fit) -> list[Figure]:
    sample, series = fit.sample, fit.series
    if fit.solution.curve is None or sample.failures < 3:
        return []
    values, colours = residuals(fit), mode_colours(series)
    reach = max(2.5, float(np.abs(values[sample.failed]).max()) + 0.3, float(values.max()) + 0.5)
    across = Axis(_LABEL, span=(-reach, reach))
    # A run-out that was expected to survive lies off the scale; its residual is only a lower limit anyway.
    shown = np.maximum(values, 0.15 - reach).tolist()
    by_stress = dict(zip(sample.rows, zip(shown, (10**sample.x).tolist(), strict=True), strict=True))
    order, before, after = kaplan_meier(values, sample.failed)
    ranks = NORMAL.quantile((before + after) / 2).tolist()
    on_paper = {sample.rows[index]: (shown[index], rank) for index, rank in zip(order.tolist(), ranks, strict=True)}
    caption = (
        tr("Residuals against strain: a model that suits scatters them evenly about zero on every level.")
        if series.is_strain
        else tr("Residuals against stress: a model that suits scatters them evenly about zero on every level.")
    )
    if count := between_curves(fit, values):
        text = tr(
            "{observed} of {failures} failures lie between the {low:%} and {high:%} curves; the fit expects "
            "{expected}.",
            observed=count.observed,
            failures=count.failures,
            low=count.low,
            high=count.high,
            expected=round(count.expected),
        )
        caption = joined([caption, text])
    ends, ticks = np.array([-reach, reach]), {float(NORMAL.quantile(p)): brief(100 * p) for p in _PAPER}
    return [
        Figure(
            tr("Residuals"),
            caption,
            across,
            Axis(series.stress_label, "log"),
            points=tuple(specimen_points(series, colours, by_stress)),
            marks=tuple(Mark("x", float(NORMAL.quantile(p)), percent(p)) for p in series.analysis.probabilities),
        ),
        Figure(
            tr("Probability"),
            tr(
                "Probability plot of the residuals, with run-outs counted after Kaplan and Meier. Points that bend "
                "away from the line speak against the model's distribution."
            ),
            across,
            Axis(tr("Observed share / %"), span=across.span, ticks=ticks),
            (Trace(ends, ends, tr("model")),),
            tuple(specimen_points(series, colours, on_paper)),
        ),
        *(_against_input(fit, each, shown, across) for each in fit.model.inputs if _varies(sample.inputs[each.name])),
    ]


def _varies(values: Floats) -> bool:
    return len(np.unique(values[np.isfinite(values)])) > 1


def _against_input(fit: Fit, further: Input, shown: list[float], across: Axis) -> Figure:
    values = zip(fit.sample.rows, shown, fit.sample.inputs[further.name].tolist(), strict=True)
    places = {row: (residual, value) for row, residual, value in values if math.isfinite(value)}
    return Figure(
        further.label,
        tr("Residuals against “{input}”: a model that suits leaves no trend.", input=further.label),
        across,
        Axis(further.label),
        points=tuple(specimen_points(fit.series, mode_colours(fit.series), places)),
    )
