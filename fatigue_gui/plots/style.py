"""Pens and symbols. Shape and dash differ as well as colour, so figures read in black and white."""

from dataclasses import dataclass

import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPainterPath, QPen, QTransform

from fatigue_core.presentation.figure import Points, Trace
from fatigue_gui.theme import Theme

_DASHES = {"solid": [], "dashed": [5.0, 3.0], "dotted": [1.2, 2.0], "dash-dot": [7.0, 2.5, 1.2, 2.5]}
# shape, size
_SHAPES = (("o", 8.5), ("t1", 10.0), ("s", 7.5), ("d", 11.0), ("t", 10.0), ("p", 9.5), ("star", 12.0), ("h", 9.0))


def _ring(arrow: bool, plus: bool) -> QPainterPath:
    path, radius = QPainterPath(), 0.14 if plus else 0.115
    path.addEllipse(QPointF(0, 0), radius, radius)
    strokes = [(*start, 0.48, 0.0) for start in ((radius, 0.0), (0.36, -0.08), (0.36, 0.08)) if arrow]
    strokes += [(-radius, 0.0, radius, 0.0), (0.0, -radius, 0.0, radius)] if plus else []
    # Each stroke on its own, so that none is filled.
    for stroke in strokes:
        path.moveTo(*stroke[:2])
        path.lineTo(*stroke[2:])
    return path


_RINGS = {"runout": _ring(True, False), "retest": _ring(False, True), "retest-runout": _ring(True, True)}


@dataclass(frozen=True)
class Symbol:
    path: QPainterPath
    size: float
    pen: QPen
    brush: QBrush

    def paint(self, painter: QPainter, x: float, y: float) -> None:
        painter.setPen(scalable(self.pen))
        painter.setBrush(self.brush)
        painter.drawPath(QTransform(self.size, 0, 0, self.size, x, y).map(self.path))
        painter.setBrush(Qt.BrushStyle.NoBrush)


def scalable(pen: QPen) -> QPen:
    """The plot's pens are so many device pixels wide, which on a printer is a hairline."""
    pen = QPen(pen)
    pen.setCosmetic(False)
    return pen


def trace_pen(trace: Trace, theme: Theme) -> QPen:
    colour = theme.colour(trace.colour)
    colour.setAlphaF(0.35 if trace.faint else 1.0)
    pen: QPen = pg.mkPen(colour, width=trace.width)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if _DASHES[trace.stroke]:
        pen.setDashPattern(_DASHES[trace.stroke])
    return pen


def point_symbol(points: Points, theme: Theme) -> Symbol:
    colour, paper = theme.colour(points.colour), QColor(theme.base)
    shape, size = _SHAPES[max(points.colour, 0) % len(_SHAPES)]
    if points.style in _RINGS:
        return Symbol(_RINGS[points.style], 35.0, pg.mkPen(colour, width=1.3), QBrush(paper))
    if points.style == "hollow":
        return Symbol(Symbols["o"], 8.5, pg.mkPen(colour, width=1.3), QBrush(paper))
    if points.style == "cross":
        return Symbol(Symbols["x"], 10.0, pg.mkPen(None), QBrush(colour))
    if points.style == "open":
        # Tinted, as a white centre means a run-out.
        return Symbol(Symbols[shape], size - 1, pg.mkPen(colour, width=1.1), QBrush(QColor(theme.muted)))
    return Symbol(Symbols[shape], size, pg.mkPen(paper, width=0.6), QBrush(colour))
