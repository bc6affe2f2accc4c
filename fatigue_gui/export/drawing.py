"""Paints a figure as plain vectors on white, for paper and picture files.

It uses no widget, so it runs on any thread and at any resolution, and the screen's theme and scaling do not reach it.
"""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from fatigue_core.data.arrays import Floats, Numbers
from fatigue_core.presentation.figure import MAIN_COLOUR, Figure, Mark, Points, Trace
from fatigue_gui.export.type import SMALL, Type
from fatigue_gui.plots.legend import LegendRows
from fatigue_gui.plots.scales import Ticks, ranges, ticks, to_view
from fatigue_gui.plots.style import point_symbol, scalable, trace_pen
from fatigue_gui.theme import LIGHT

_TEXT, _COUNT = Type(10), Type(8)
_MOST_COUNTS = 60


@dataclass(frozen=True)
class _Frame:
    figure: Figure
    box: QRectF
    x: tuple[float, float]
    y: tuple[float, float]

    def across(self, x: Numbers) -> Floats:
        return np.asarray(self.box.left() + (x - self.x[0]) / (self.x[1] - self.x[0]) * self.box.width())

    def down(self, y: Numbers) -> Floats:
        return np.asarray(self.box.bottom() - (y - self.y[0]) / (self.y[1] - self.y[0]) * self.box.height())

    def places(self, item: Points | Trace) -> Floats:
        return np.column_stack([self.across(to_view(self.figure.x, item.x)), self.down(to_view(self.figure.y, item.y))])


def paint_figure(figure: Figure, size: QSizeF, painter: QPainter) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    x_range, y_range = ranges(figure)
    y_labels, y_minor = ticks(figure.y, *y_range, (size.height() - 60) / 28)
    left = max(map(_TEXT.width, y_labels.values()), default=0) + 24
    legend = LegendRows(figure, _TEXT.font, size.width(), min(left, 30) if size.width() < 400 else left)
    box = QRectF(QPointF(left, legend.height + 4), QPointF(size.width() - 12, size.height() - 34))
    frame = _Frame(figure, box, x_range, y_range)
    legend.paint(painter, LIGHT)
    _axes(painter, frame, ticks(figure.x, *x_range, box.width() / 52), (y_labels, y_minor))
    for trace in sorted(figure.traces, key=lambda trace: trace.colour == MAIN_COLOUR):
        painter.strokePath(_clipped(frame.places(trace), box), scalable(trace_pen(trace, LIGHT)))
    for mark in figure.marks:
        _mark(painter, frame, mark)
    counts = [count for points in figure.points for count in _points(painter, frame, points)]
    for x, y, text in counts[:_MOST_COUNTS]:
        width = _COUNT.width(text)
        painter.fillRect(QRectF(x - 7 - width, y - 4, width + 1, 8), QColor(255, 255, 255, 210))
        _COUNT.draw(painter, [text], x - 6 - width, y - 6)


def _axes(painter: QPainter, frame: _Frame, across: Ticks, down: Ticks) -> None:
    box, figure = frame.box, frame.figure
    for colour, (xs, ys) in (("#eef0f2", (across[1], down[1])), (LIGHT.rule, (list(across[0]), list(down[0])))):
        painter.setPen(QPen(QColor(colour), 0.6))
        painter.drawLines([QLineF(x, box.top(), x, box.bottom()) for x in frame.across(np.array(xs)).tolist()])
        painter.drawLines([QLineF(box.left(), y, box.right(), y) for y in frame.down(np.array(ys)).tolist()])
    painter.strokePath(_outline(box), QPen(QColor(LIGHT.muted), 0.8))
    for x, text in across[0].items():
        start = min(float(frame.across(x)) - _TEXT.width(text) / 2, box.right() + 12 - _TEXT.width(text))
        _TEXT.draw(painter, [text], start, box.bottom() + 3)
    for y, text in down[0].items():
        _TEXT.draw(painter, [text], box.left() - 5, float(frame.down(y)) - 6.5, to_right=True)
    _TEXT.draw(painter, [figure.x.label], box.center().x() - _TEXT.width(figure.x.label) / 2, box.bottom() + 18)
    painter.save()
    painter.translate(0, box.center().y() + _TEXT.width(figure.y.label) / 2)
    painter.rotate(-90)
    _TEXT.draw(painter, [figure.y.label], 0, 0)
    painter.restore()


def _outline(box: QRectF) -> QPainterPath:
    path = QPainterPath()
    path.addRect(box)
    return path


def _clipped(places: Floats, box: QRectF) -> QPainterPath:
    """Cut to the box here, since programs that read SVG disagree about clipping."""
    start, step = places[:-1], np.diff(places, axis=0) + 1e-12
    edges = (np.array([[box.left(), box.top()], [box.right(), box.bottom()]])[:, None] - start) / step
    enter, leave = edges.min(axis=0).max(axis=1).clip(min=0), edges.max(axis=0).min(axis=1).clip(max=1)
    path, last = QPainterPath(), -2
    for at in np.flatnonzero(enter < leave).tolist():
        if at != last + 1 or enter[at] > 0:
            path.moveTo(*(start[at] + enter[at] * step[at]).tolist())
        path.lineTo(*(start[at] + leave[at] * step[at]).tolist())
        last = at
    return path


def _mark(painter: QPainter, frame: _Frame, mark: Mark) -> None:
    box, width = frame.box, SMALL.width(mark.label)
    if mark.axis == "x":
        x = float(frame.across(to_view(frame.figure.x, mark.position)))
        before = x + width + 6 > box.right() or (mark.label_before and x - width - 6 > box.left())
        line, place = QLineF(x, box.top(), x, box.bottom()), (x - width - 3 if before else x + 3, box.top() + 2)
    else:
        y = float(frame.down(to_view(frame.figure.y, mark.position)))
        line, place = QLineF(box.left(), y, box.right(), y), (box.right() - width - 3, y - 14)
    if box.contains(line.center()):
        painter.setPen(QPen(QColor(LIGHT.muted), 0.8, Qt.PenStyle.DashLine))
        painter.drawLine(line)
        SMALL.draw(painter, [mark.label], *place)


def _points(painter: QPainter, frame: _Frame, points: Points) -> list[tuple[float, float, str]]:
    """Returns where several specimens coincide, and how many."""
    symbol, counts = point_symbol(points, LIGHT), []
    for at, (x, y) in enumerate(frame.places(points).tolist()):
        if math.isfinite(x + y) and frame.box.contains(x, y):
            symbol.paint(painter, x, y)
            counts += [(x, y, f"{len(points.rows[at])}×")] if points.rows and len(points.rows[at]) > 1 else []
    return counts
