"""The S-N diagram of a series."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fatigue_core.analysis.curves import QuantileCurve
from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.series import Series
from fatigue_core.data.units import QUANTITY_WORDS, conversion_factor
from fatigue_core.models import as_fitted
from fatigue_core.presentation.colours import mode_colours
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.presentation.figure import (
    CYCLES_LABEL,
    DESIGN_COLOUR,
    MAIN_COLOUR,
    Axis,
    Figure,
    Mark,
    Points,
    Stroke,
    Trace,
    paler_outside,
    quantile_trace,
)
from fatigue_core.presentation.specimen_points import specimen_points
from fatigue_core.presentation.views import plotted_specimens


@dataclass(frozen=True)
class Overlay:
    """Another series or an earlier fit, drawn in one colour."""

    label: str
    series: Series
    curves: tuple[QuantileCurve, ...]
    with_points: bool = True
    # For the median alone, where several are to be told apart in black and white.
    stroke: Stroke | None = None


def can_overlay(other: Series, series: Series) -> bool:
    return conversion_factor(as_fitted(other).unit, as_fitted(series).unit) is not None


def curves_title(series: Series) -> str:
    return tr("ε-N") if series.is_strain else tr("S-N")


def sn_figure(
    series: Series,
    evaluation: Evaluation | None,
    overlays: Sequence[Overlay] = (),
    log_stress: bool = True,
    own_points: Sequence[Points] | None = None,
) -> Figure:
    """The points are those of `series`. An evaluation of any other state of it is drawn faded.

    A caller that draws one series many times can keep its `own_points`."""
    points = plotted_specimens(series) if own_points is None else list(own_points)
    outdated = evaluation is not None and evaluation.series is not series
    series = as_fitted(series)
    if evaluation is None or evaluation.plotted.unit != series.unit:
        evaluation = Evaluation(series)
    colours = mode_colours(series, (curve.mode for curve in evaluation.curves))
    points += [each for each in evaluation.extras if isinstance(each, Points)]
    name = evaluation.series.analysis.design_name
    traces = [trace for curve in evaluation.all_curves for trace in _curve_traces(curve, colours, name)]
    if evaluation.condition:
        traces = [replace(each, label=joined([each.label, evaluation.condition], ", ")) for each in traces]
    traces += [each for each in evaluation.extras if isinstance(each, Trace)]
    traces = [replace(trace, faint=True) for trace in traces] if outdated else traces
    framed = [trace for trace in traces if trace.colour == MAIN_COLOUR and not points]
    next_colour = max([0 if points else -1, *colours.values(), *(each.colour for each in points)]) + 1
    for colour, overlay in enumerate((each for each in overlays if can_overlay(each.series, series)), next_colour):
        overlay_points, overlay_traces = _overlay(overlay, series, colour)
        points += overlay_points
        traces += overlay_traces
        framed += overlay_traces if not overlay.series.specimens else []
    x_span, y_span = _spans(points, framed, evaluation, log_stress)
    return Figure(
        curves_title(series),
        tr(
            "{name} diagram. Percentages are failure probabilities; curves are paler outside the tested range.",
            name=curves_title(series),
        ),
        Axis(CYCLES_LABEL, "powers", x_span),
        Axis(series.stress_label, "log" if log_stress else "linear", y_span),
        tuple(traces),
        tuple(points),
        tuple(each for each in evaluation.extras if isinstance(each, Mark) and not outdated),
    )


def _curve_traces(curve: QuantileCurve, colours: dict[str, int], design_name: str) -> list[Trace]:
    trace = quantile_trace(curve.cycles, curve.stress, curve.probability)
    if curve.confidence:
        trace = Trace(curve.cycles, curve.stress, design_name, DESIGN_COLOUR, width=2.8)
    elif curve.mode:
        label = tr("line {mode}", mode=curve.mode) if curve.mode.isdigit() else tr("{mode} line", mode=curve.mode)
        trace = Trace(curve.cycles, curve.stress, label, colours[curve.mode], "dotted")
    return paler_outside(trace, curve.tested)


def _overlay(overlay: Overlay, series: Series, colour: int) -> tuple[list[Points], list[Trace]]:
    other = as_fitted(overlay.series)
    factor = conversion_factor(other.unit, series.unit) or 1.0
    label = overlay.label
    if other.quantity != series.quantity:
        label = joined([label, " (", QUANTITY_WORDS[other.quantity], ")"], "")
    points = [
        replace(
            group,
            y=group.y * factor,
            label=label if group.style == "filled" else "",
            colour=colour,
            tip=partial(_overlay_tip, label, group),
            selectable=False,
        )
        for group in (specimen_points(other, {}) if overlay.with_points else [])
    ]
    traces = []
    for curve in sorted(overlay.curves, key=lambda curve: abs(curve.probability - 0.5)):
        if not curve.mode:
            trace = quantile_trace(curve.cycles, curve.stress * factor, curve.probability)
            traces += paler_outside(
                replace(trace, label=label, colour=colour, stroke=overlay.stroke or trace.stroke), curve.tested
            )
    return points, traces


def _overlay_tip(label: str, group: Points, rows: tuple[int, ...]) -> str:
    return f"{label}, {group.tip(rows)}" if group.tip else label


def _spans(
    points: list[Points], framed: list[Trace], evaluation: Evaluation, log_stress: bool
) -> tuple[tuple[float, float], tuple[float, float]]:
    """Scaling the specimens and the quoted strengths; curves count only where they have no specimens."""
    drawn: list[Points | Trace] = [*points, *framed]
    cycles = _finite([each.x for each in drawn])
    stress = _finite([each.y for each in drawn])
    if not len(cycles) or not len(stress):
        return (1e4, 1e8), (100.0, 1000.0)
    low, high = math.log10(cycles.min()), math.log10(cycles.max())
    if points:
        room = max(0.08 * (high - low), 0.3)
        low, high = min(low - room, math.floor(high)), max(high + 1.5 * room, math.ceil(low))
    bottom, top = math.log10(stress.min()), math.log10(stress.max())
    margin = max(0.14 * (top - bottom), 0.02 if top > bottom else 0.1)
    design = evaluation.design.headline if evaluation.design else None
    quoted = [math.log10(each.stress) for each in (*evaluation.headline, design) if each and each.stress]
    near = [x for x in quoted if bottom - max(3 * margin, 0.15) < x < top + 3 * margin]
    bottom, top = min([bottom - margin, *(x - margin / 3 for x in near)]), max([top + margin, *near])
    if not log_stress:
        top -= margin / 3
    return (10**low, 10**high), (10**bottom, 10**top)


def _finite(arrays: list[Floats]) -> Floats:
    values = np.concatenate([np.zeros(0), *arrays])
    return np.asarray(values[np.isfinite(values)])
