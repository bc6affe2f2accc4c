"""The S-N diagram of a series."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fatigue_core.arrays import Flags, Floats
from fatigue_core.numerals import echoed
from fatigue_core.presentation.curves import QuantileCurve
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.presentation.figure import MAIN_INK, MUTED_INK, Axis, Figure, Points, Trace, quantile_trace
from fatigue_core.presentation.inks import mode_inks
from fatigue_core.series import Series
from fatigue_core.specimens import Specimen
from fatigue_core.units import QUANTITIES, conversion_factor, with_unit


@dataclass(frozen=True)
class Overlay:
    """Another series or an earlier fit, drawn in one colour."""

    label: str
    series: Series
    curves: tuple[QuantileCurve, ...]
    with_points: bool = True


def can_overlay(other: Series, series: Series) -> bool:
    return conversion_factor(other.unit, series.unit) is not None


def sn_figure(
    series: Series, evaluation: Evaluation | None, overlays: Sequence[Overlay] = (), log_stress: bool = True
) -> Figure:
    """The points are those of `series`. An evaluation of any other state of it is drawn faded."""
    points = _specimen_points(series, mode_inks(series))
    outdated = evaluation is not None and evaluation.series is not series
    if evaluation is None or evaluation.series.unit != series.unit:
        evaluation = Evaluation(series)
    inks = mode_inks(series, (curve.mode for curve in evaluation.curves))
    points += evaluation.extra_points
    traces = [trace for curve in evaluation.curves for trace in _curve_traces(curve, inks, outdated)]
    framed = [trace for trace in traces if trace.ink == MAIN_INK and not points]
    next_ink = max([0, *inks.values()]) + 1
    for ink, overlay in enumerate((each for each in overlays if can_overlay(each.series, series)), next_ink):
        overlay_points, overlay_traces = _overlay(overlay, series, ink)
        points += overlay_points
        traces += overlay_traces
        framed += [] if overlay_points else overlay_traces
    x_span, y_span = _spans(points, framed, evaluation, log_stress)
    return Figure(
        "S-N",
        "S-N diagram. Percentages are failure probabilities; curves are paler outside the tested range.",
        Axis("Cycles N", "powers", x_span),
        Axis(series.stress_label, "log" if log_stress else "linear", y_span),
        tuple(traces),
        tuple(points),
        () if outdated else evaluation.marks,
    )


def _specimen_points(series: Series, inks: dict[str, int]) -> list[Points]:
    def kind(specimen: Specimen) -> tuple[int, Points]:
        """The rank in the legend, and an empty set of points with the right look."""
        if specimen.excluded:
            return 102, _EXCLUDED_RUNOUT if specimen.runout else _EXCLUDED
        if specimen.runout:
            return 101, _RUNOUT
        if specimen.mode in inks:
            return inks[specimen.mode], by_origin[specimen.mode]
        return 100, unknown

    by_origin = {origin: replace(_FAILURE, label=origin, ink=ink) for origin, ink in inks.items()}
    unknown = replace(_FAILURE, label="origin unknown", ink=MAIN_INK, style="open") if inks else _FAILURE
    groups: dict[tuple[int, Points], dict[tuple[float, float], list[int]]] = {}
    for row, specimen in enumerate(series.specimens):
        if specimen.cycles and specimen.stress and not specimen.problem:
            groups.setdefault(kind(specimen), {}).setdefault((specimen.cycles, specimen.stress), []).append(row)
    return [
        replace(
            look,
            x=np.array([cycles for cycles, _ in places]),
            y=np.array([stress for _, stress in places]),
            rows=tuple(tuple(rows) for rows in places.values()),
            tips=tuple(_tip(series, rows) for rows in places.values()),
        )
        for (_, look), places in sorted(groups.items(), key=lambda group: group[0][0])
    ]


_NONE = np.zeros(0)
_FAILURE = Points(_NONE, _NONE, "failure", 0)
_RUNOUT = Points(_NONE, _NONE, "run-out", MAIN_INK, "runout")
_EXCLUDED = Points(_NONE, _NONE, "excluded", MUTED_INK, "cross")
_EXCLUDED_RUNOUT = Points(_NONE, _NONE, "excluded run-out", MUTED_INK, "runout")


def _tip(series: Series, rows: list[int]) -> str:
    specimen = series.specimens[rows[0]]
    names = ", ".join(series.label_of(row) for row in rows[:6]) + (", …" if len(rows) > 6 else "")
    facts = [with_unit(echoed(specimen.stress or 0), series.unit), f"{echoed(specimen.cycles or 0)} cycles"]
    facts += ["run-out" if specimen.runout else specimen.mode, specimen.excluded and f"excluded: {specimen.excluded}"]
    return f"{names}: {', '.join(filter(None, facts))}"


def _curve_traces(curve: QuantileCurve, inks: dict[str, int], outdated: bool) -> list[Trace]:
    trace = quantile_trace(curve.cycles, curve.stress, curve.probability)
    if curve.mode:
        label = f"line {curve.mode}" if curve.mode.isdigit() else f"{curve.mode} line"
        trace = Trace(curve.cycles, curve.stress, label, inks[curve.mode], "dotted")
    return [replace(trace, faint=True)] if outdated else _paler_outside(trace, curve.tested)


def _paler_outside(trace: Trace, tested: Flags) -> list[Trace]:
    # The pale part takes one more point at each end, so that the two parts meet.
    outside = np.convolve(~tested, [1, 1, 1], "same") > 0
    return [
        replace(trace, y=np.where(tested, trace.y, np.nan)),
        replace(trace, y=np.where(outside, trace.y, np.nan), faint=True),
    ]


def _overlay(overlay: Overlay, series: Series, ink: int) -> tuple[list[Points], list[Trace]]:
    other = overlay.series
    factor = conversion_factor(other.unit, series.unit) or 1.0
    label = overlay.label
    if other.quantity != series.quantity:
        label += f" ({QUANTITIES[other.quantity][0].lower()})"
    points = [
        replace(
            group,
            y=group.y * factor,
            label=label if group.style == "filled" else "",
            ink=ink,
            # Their rows belong to another table, but their number shows coincident points.
            rows=tuple((-1,) * len(rows) for rows in group.rows),
            tips=tuple(f"{label}, {tip}" for tip in group.tips),
        )
        for group in (_specimen_points(other, {}) if overlay.with_points else [])
    ]
    traces = [
        part
        for curve in sorted(overlay.curves, key=lambda curve: abs(curve.probability - 0.5))
        if not curve.mode
        for part in _paler_outside(
            replace(quantile_trace(curve.cycles, curve.stress * factor, curve.probability), label=label, ink=ink),
            curve.tested,
        )
    ]
    return points, traces


def _spans(
    points: list[Points], framed: list[Trace], evaluation: Evaluation, log_stress: bool
) -> tuple[tuple[float, float], tuple[float, float]]:
    """Frame the specimens and the quoted strengths; curves count only where they have no specimens."""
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
    quoted = [math.log10(each.stress) for each in evaluation.headline if each.stress]
    near = [x for x in quoted if bottom - 3 * margin < x < top + 3 * margin]
    bottom, top = min([bottom - margin, *(x - margin / 3 for x in near)]), max([top + margin, *near])
    if not log_stress:
        top -= margin / 3
    return (10**low, 10**high), (10**bottom, 10**top)


def _finite(arrays: list[Floats]) -> Floats:
    values = np.concatenate([_NONE, *arrays])
    return np.asarray(values[np.isfinite(values)])
