"""A legend in rows above the plot, where it cannot cover the data."""

from typing import Any

import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from fatigue_core.presentation.figure import Figure, Points, Trace
from fatigue_gui.plots.style import point_symbol, trace_pen
from fatigue_gui.theme import LIGHT, Theme

_ROW = 18.0
_SAMPLE = 24.0
_GAP = 14.0
_INDENT = 52.0
_LONGEST_LABEL = 230


class Legend(pg.GraphicsWidget):  # type: ignore[misc]
    def __init__(self, font: QFont) -> None:
        super().__init__()
        self._font, self._theme = font, LIGHT
        self.entries: dict[str, list[Points | Trace]] = {}
        self._placed: list[tuple[QPointF, str, list[Points | Trace]]] = []

    def show_figure(self, figure: Figure, theme: Theme) -> None:
        self._theme, self.entries = theme, {}
        items: list[Points | Trace] = [*figure.points, *figure.traces]
        for item in items:
            samples = self.entries.setdefault(item.label, []) if item.label else [item]
            if not any(type(other) is type(item) for other in samples):
                samples.append(item)
        self._arrange()

    def resizeEvent(self, _event: Any) -> None:
        self._arrange()

    def _arrange(self) -> None:
        metrics = QFontMetricsF(self._font)
        texts = [metrics.elidedText(label, Qt.TextElideMode.ElideMiddle, _LONGEST_LABEL) for label in self.entries]
        widths = [_SAMPLE + 4 + metrics.horizontalAdvance(text) for text in texts]
        first_line = next((samples for samples in self.entries.values() if isinstance(samples[0], Trace)), None)

        def flowed(break_at: object) -> list[tuple[QPointF, str, list[Points | Trace]]]:
            x, y, placed = _INDENT, _ROW / 2, []
            for text, width, samples in zip(texts, widths, self.entries.values(), strict=True):
                if x > _INDENT and (x + width > self.width() or samples is break_at):
                    x, y = _INDENT, y + _ROW
                placed.append((QPointF(x, y), text, samples))
                x += width + _GAP
            return placed

        # The lines start a row of their own where that costs no further row.
        self._placed = min(flowed(first_line), flowed(None), key=lambda placed: placed[-1][0].y() if placed else 0)
        self.setFixedHeight((self._placed[-1][0].y() if self._placed else _ROW / 2) + _ROW / 2)
        self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, self.width(), self.height())

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._font)
        for place, text, samples in self._placed:
            for sample in samples[::-1]:
                painter.save()
                painter.translate(place)
                if isinstance(sample, Trace):
                    painter.setPen(trace_pen(sample, self._theme))
                    painter.drawLine(QLineF(0, 0, _SAMPLE, 0))
                else:
                    symbol = point_symbol(sample, self._theme)
                    painter.translate(6 if sample.style == "runout" else _SAMPLE * (0.5 if samples[1:] else 0.7), 0)
                    drawSymbol(painter, symbol.path, symbol.size, symbol.pen, symbol.brush)
                painter.restore()
            painter.setPen(QColor(self._theme.text))
            painter.drawText(place + QPointF(_SAMPLE + 4, 4), text)
