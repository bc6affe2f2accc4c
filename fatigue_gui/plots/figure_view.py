"""Draws a figure, on the screen."""

from dataclasses import replace
from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from fatigue_core.data.arrays import Floats
from fatigue_core.presentation.figure import MAIN_COLOUR, Axis, Figure, Mark
from fatigue_gui.plots.axis import FigureAxis
from fatigue_gui.plots.legend_item import Legend
from fatigue_gui.plots.scales import from_view, ranges, to_view
from fatigue_gui.plots.style import point_symbol, trace_pen
from fatigue_gui.theme import Theme, font

_MOST_COUNTS = 60
_LAYERS = (pg.PlotCurveItem, pg.TextItem, pg.ScatterPlotItem)


class FigureView(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    def __init__(self, text_size: int = 12) -> None:
        super().__init__()
        self.figure = Figure("", "", Axis(""), Axis(""))
        self.theme: Theme | None = None
        # Set once the user pans or zooms; from then on new figures keep the view.
        self.zoomed = False
        self._font = font(text_size)
        self._marks: list[Any] = []
        self._pools: dict[type, list[Any]] = {}
        self._axes = {"bottom": FigureAxis("bottom"), "left": FigureAxis("left")}
        self.legend = Legend(font(text_size - 1))
        self.ci.setContentsMargins(6, 6, 18, 4)
        self.ci.setSpacing(4)
        self.addItem(self.legend, 0, 0)
        self.plot = self.addPlot(1, 0, axisItems=self._axes, enableMenu=False)
        self.plot.hideButtons()
        self.view = self.plot.getViewBox()
        self.view.disableAutoRange()
        self.view.sigRangeChangedManually.connect(lambda: setattr(self, "zoomed", True))
        for axis in self._axes.values():
            axis.setTickFont(self._font)
            axis.label.setFont(self._font)
            axis.setGrid(44)
            axis.setZValue(-1000)
        self._axes["bottom"].setHeight(2 * text_size + 18)

    def show_figure(self, figure: Figure, theme: Theme) -> None:
        before, self.figure = self.figure, figure
        if (before.x.label, before.y.label, before.y.scale) != (figure.x.label, figure.y.label, figure.y.scale):
            self.zoomed = False
            self.theme = None
        self._axes["bottom"].show_axis(figure.x)
        self._axes["left"].show_axis(figure.y)
        if redress := theme is not self.theme:
            self._dress(theme)
        self._draw_traces(theme)
        if redress or figure.points != before.points:
            self._draw_points(theme)
        for item in self._marks:
            self.view.removeItem(item)
        self._marks = [self._mark(mark, theme) for mark in figure.marks]
        for item in self._marks:
            self.view.addItem(item, ignoreBounds=True)
        self.legend.show_figure(figure, theme)
        if not self.zoomed:
            self.show_all()

    def show_all(self) -> None:
        self.zoomed = False
        x_range, y_range = ranges(self.figure)
        self.view.setRange(xRange=x_range, yRange=y_range, padding=0)

    def as_shown(self) -> Figure:
        """The figure with the user's zoom."""
        x, y = (
            replace(axis, span=(from_view(axis, low), from_view(axis, high)))
            for axis, (low, high) in zip((self.figure.x, self.figure.y), self.view.viewRange(), strict=True)
        )
        return replace(self.figure, x=x, y=y)

    def _dress(self, theme: Theme) -> None:
        self.theme = theme
        self.setBackground(theme.base)
        self.view.setBorder(pg.mkPen(theme.muted))
        for axis in self._axes.values():
            axis.setPen(theme.muted)
            axis.setTextPen(theme.text)
            axis.setLabel(escape(axis.axis.label), color=theme.text)
            # pyqtgraph centres a label only when the axis is resized.
            axis.resizeEvent()

    def _items(self, kind: type, count: int) -> list[Any]:
        """So many items of this kind. They are reused, as making them is most of the cost of a redraw."""
        pool = self._pools.setdefault(kind, [])
        while len(pool) < count:
            pool.append(kind())
            pool[-1].setZValue(_LAYERS.index(kind))
            self.view.addItem(pool[-1], ignoreBounds=True)
        for number, item in enumerate(pool):
            item.setVisible(number < count)
        return pool[:count]

    def _draw_traces(self, theme: Theme) -> None:
        figure, lines = self.figure, []
        for trace in sorted(figure.traces, key=lambda trace: trace.colour == MAIN_COLOUR):
            x, y = to_view(figure.x, trace.x), to_view(figure.y, trace.y)
            if np.isfinite(x + y).any():
                lines.append((*_corners(x, y), trace_pen(trace, theme)))
        for item, (x, y, pen) in zip(self._items(pg.PlotCurveItem, len(lines)), lines, strict=True):
            item.setData(x, y, pen=pen, connect="finite", antialias=True)

    def _draw_points(self, theme: Theme) -> None:
        figure, counts = self.figure, []
        for item, points in zip(self._items(pg.ScatterPlotItem, len(figure.points)), figure.points, strict=True):
            x, y = to_view(figure.x, points.x), to_view(figure.y, points.y)
            finite, symbol = np.isfinite(x + y), point_symbol(points, theme)
            look = {"symbol": symbol.path, "size": symbol.size, "pen": symbol.pen, "brush": symbol.brush}
            item.setData(x[finite], y[finite], antialias=True, **look)
            counts += [(x[at], y[at], len(rows), points) for at, rows in enumerate(points.rows) if len(rows) > 1]
        counts = counts[:_MOST_COUNTS]
        for item, (x, y, count, points) in zip(self._items(pg.TextItem, len(counts)), counts, strict=True):
            item.fill = pg.mkBrush(theme.base)
            item.textItem.document().setDocumentMargin(0)
            item.setFont(font(self._font.pixelSize() - 2))
            item.setText(f"{count}×", theme.colour(points.colour))
            # Run-outs stand one above another, so their count goes beside them.
            item.setAnchor((1.5, 0.5) if points.style.endswith("runout") else (0.5, 1.5))
            item.setPos(x, y)

    def _mark(self, mark: Mark, theme: Theme) -> Any:
        upright = mark.axis == "x"
        line = pg.InfiniteLine(
            float(to_view(self.figure.x if upright else self.figure.y, mark.position)),
            angle=90 if upright else 0,
            pen=pg.mkPen(theme.muted, width=1, style=Qt.PenStyle.DashLine),
        )
        anchors = [(int(mark.label_before), 0), (1, 0)] if upright else [(1, 1), (1, 0)]
        text = pg.InfLineLabel(line, "", position=1.0, anchors=anchors, color=QColor(theme.muted))
        text.setText(mark.label)
        text.setFont(font(self._font.pixelSize() - 1))
        return line


def _corners(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Without the points that lie on a straight run, which only slow the dashing down."""
    dx, dy = np.diff(x), np.diff(y)
    keep = np.ones(len(x), dtype=bool)
    keep[1:-1] = ~(np.abs(dx[:-1] * dy[1:] - dy[:-1] * dx[1:]) <= 1e-7 * np.abs(dx[:-1] * dy[1:]))
    return x[keep], y[keep]
