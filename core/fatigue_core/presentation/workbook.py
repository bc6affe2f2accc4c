"""Specimens, results, parameters and curves as an xlsx workbook, with a chart that Excel can edit."""

import io
import math
import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from fatigue_core.analysis.curves import QuantileCurve
from fatigue_core.data.catalogues import ENGLISH
from fatigue_core.data.formatting import percent
from fatigue_core.data.language import localised, speaking
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import RESERVED_NAMES
from fatigue_core.data.units import per_unit
from fatigue_core.presentation.curve_tables import Lives, curves_over, drawn_lives
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.presentation.figure import CYCLES_LABEL
from fatigue_core.presentation.records import result_rows
from fatigue_core.presentation.results import parameter_rows
from fatigue_core.presentation.views import plotted_specimens
from fatigue_core.tables.writer import written_rows

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#b85c94", "#c98a00")
_PLAIN_NUMBER = re.compile(r"0|-?(?:[1-9]\d{0,8}|(?:0(?=\.0{0,3}[1-9])|[1-9]\d{0,8})\.\d{0,5}[1-9])", re.ASCII)
_SHAPES = ("circle", "triangle", "square", "diamond", "star")
_MARKS = {"cross": "x", "retest": "plus", "retest-runout": "long_dash"}
_AS_IT_IS = "General"  # not translated


def workbook(
    evaluations: Sequence[Evaluation], lives: Lives | None = None, probabilities: Sequence[float] = ()
) -> bytes:
    """Its sheet of specimens reads back into Gigacycle. Other programs find its sheets by name, so it is English."""
    import xlsxwriter

    output, fitted = io.BytesIO(), [each for each in evaluations if each.fit]
    with speaking(ENGLISH), xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        _sheet(book, tr("Results"), [row for each in fitted for row in (*result_rows(each), ())], (52, 34, 30))
        _sheet(book, tr("Specimens"), _specimen_rows([each.series for each in evaluations]), (12, 10, 14, 8, 14, 20))
        _sheet(book, tr("Parameters"), _parameter_rows(fitted), (20, 18, 46, 14, 14, 14, 14))
        for number, evaluation in enumerate(fitted, 1):
            suffix = str(number) * (len(fitted) > 1)
            if evaluation.fit and evaluation.curves:
                curves = curves_over(evaluation, lives or drawn_lives(evaluation.fit), probabilities)
                _curves_with_chart(book, suffix, evaluation, curves)
            if sheet := evaluation.sheet:
                _sheet(book, joined([sheet.name, suffix]), [sheet.header, *sheet.rows], [22] * len(sheet.header))
    return output.getvalue()


def _sheet(book: Any, name: str, rows: Iterable[Sequence[object]], widths: Sequence[int] = ()) -> Any:
    sheet, bold = book.add_worksheet(name), book.add_format({"bold": True})
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            # Never `write`, which makes a formula of text that starts with =.
            if isinstance(cell, str) and cell:
                sheet.write_string(row, column, re.sub("[\ud800-\udfff]", "?", localised(cell)), None if row else bold)
            elif isinstance(cell, int | float) and math.isfinite(cell):
                sheet.write_number(row, column, cell)
    sheet.freeze_panes(1, 0)
    return sheet


def _specimen_rows(all_series: Sequence[Series]) -> list[Sequence[object]]:
    """What an own column holds as a plain number becomes one, unless that would change its spelling, as of 007."""
    header, *rows = written_rows(all_series)
    for at in (at for at, name in enumerate(header) if name not in RESERVED_NAMES):
        for row in rows:
            if isinstance(text := row[at], str) and _PLAIN_NUMBER.fullmatch(text):
                row[at] = float(text)
    return [header, *rows]


def _parameter_rows(evaluations: Sequence[Evaluation]) -> list[Sequence[object]]:
    header = (
        tr("Series"),
        tr("Parameter"),
        tr("Meaning"),
        tr("Value"),
        tr("95 % lower"),
        tr("95 % upper"),
        tr("Status"),
    )
    rows: list[Sequence[object]] = [header]
    for each in evaluations:
        assert each.fit is not None
        for row in parameter_rows(each.fit, {}):
            value, interval = each.fit.parameters[row.name].value, each.intervals.get(row.name, (None, None))
            rows.append((each.series.title, row.name, row.label, value, *interval, row.status))
    return rows


def _curves_with_chart(book: Any, number: str, evaluation: Evaluation, curves: Sequence[QuantileCurve]) -> None:
    series = evaluation.plotted
    names = [
        series.analysis.design_name
        if each.confidence
        else tr("{mode} line", mode=each.mode)
        if each.mode
        else percent(each.probability)
        for each in curves
    ]
    names = [joined([name, evaluation.condition], ", ") for name in names]
    # "Fitted" keeps the reader from taking this sheet for specimens.
    header = [
        tr("Fitted life / cycles"),
        *(
            per_unit(
                tr("Fitted strain, {curve}", curve=name)
                if series.is_strain
                else tr("Fitted strength, {curve}", curve=name),
                series.unit,
            )
            for name in names
        ),
    ]
    columns = np.column_stack([curves[0].cycles, *(each.stress for each in curves)]).tolist()
    sheet = _sheet(book, joined([tr("Curves"), number]), [header, *columns], [18] + [30] * len(curves))
    points = plotted_specimens(series)
    labels = [*names, *(each.label for each in points)]
    pairs = [values.tolist() for each in points for values in (each.x, each.y)]
    data = _sheet(book, joined([tr("Chart data"), number]), [labels, *zip_longest(*pairs)])
    data.hide()
    chart = book.add_chart({"type": "scatter"})
    for at, curve in enumerate(curves):
        colour = "#8c1d40" if curve.confidence else _COLOURS[at % len(_COLOURS)] if curve.mode else "#1c232b"
        dash = "round_dot" if curve.mode else "solid" if curve.confidence or curve.probability == 0.5 else "dash"
        chart.add_series(
            {
                "name": [data.name, 0, at],
                "categories": [sheet.name, 1, 0, len(columns), 0],
                "values": [sheet.name, 1, at + 1, len(columns), at + 1],
                "line": {"color": colour, "width": 2.25 if curve.confidence else 1.25, "dash_type": dash},
                "marker": {"type": "none"},
            }
        )
    for at, each in enumerate(points):
        colour = _COLOURS[each.colour % len(_COLOURS)] if each.colour >= 0 else "#646e79"
        shape = _MARKS.get(each.style) or _SHAPES[max(each.colour, 0) % len(_SHAPES)]
        fill = {"color": colour} if each.style in ("filled", "open") else {"none": True}
        chart.add_series(
            {
                "name": [data.name, 0, len(curves) + at],
                "categories": [data.name, 1, 2 * at, len(each.x), 2 * at],
                "values": [data.name, 1, 2 * at + 1, len(each.x), 2 * at + 1],
                "marker": {"type": shape, "size": 7, "border": {"color": colour}, "fill": fill},
            }
        )
    stress = np.concatenate([each.y for each in points] or [each.stress for each in curves])
    low, high = 0.8 * np.nanmin(stress, initial=np.inf), 1.15 * np.nanmax(stress, initial=0)
    grid = {"visible": True, "line": {"color": "#d3d8de"}}
    lives = {
        "min": 10 ** math.floor(math.log10(columns[0][0]) + 1e-9),
        "max": 10 ** math.ceil(math.log10(columns[-1][0]) - 1e-9),
    }
    chart.set_x_axis(
        {"name": localised(CYCLES_LABEL), "log_base": 10, "num_format": "0E+00", "major_gridlines": grid, **lives}
    )
    span = {}
    if low < high:
        # A spreadsheet counts its ticks from the minimum.
        step = 10 ** math.floor(math.log10(high - low) - 0.3)
        span = {"min": step * math.floor(low / step), "max": step * math.ceil(high / step)}
    chart.set_y_axis({"name": series.stress_label, "major_gridlines": grid, "num_format": _AS_IT_IS, **span})
    data.write_string(0, len(labels), re.sub("[\ud800-\udfff]", "?", series.title))
    chart.set_title({"name": [data.name, 0, len(labels)]})
    book.add_chartsheet(joined([tr("Chart"), number])).set_chart(chart)
