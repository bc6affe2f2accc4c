"""A legend in rows above the plot, where it cannot cover the data."""

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from fatigue_core.presentation.figure import Figure, Points, Trace
from fatigue_gui.plots.style import point_symbol, scalable, trace_pen
from fatigue_gui.theme import Theme

_ROW = 18.0
_SAMPLE = 24.0
_GAP = 14.0
_LONGEST_LABEL = 230
_Samples = list[Points | Trace]


class LegendRows:
    def __init__(self, figure: Figure, font: QFont, width: float, indent: float) -> None:
        self._font = font
        self.entries: dict[str, _Samples] = {}
        items: _Samples = [*figure.points, *figure.traces]
        for item in items:
            samples = self.entries.setdefault(item.label, []) if item.label else [item]
            if not any(type(other) is type(item) for other in samples):
                samples.append(item)
        metrics = QFontMetricsF(font)

        def flowed(break_at: object) -> list[tuple[QPointF, str, _Samples]]:
            x, y, placed = indent, _ROW / 2, []
            for label, samples in self.entries.items():
                text = metrics.elidedText(label, Qt.TextElideMode.ElideMiddle, _LONGEST_LABEL)
                needed = _SAMPLE + 4 + metrics.horizontalAdvance(text)
                if x > indent and (x + needed > width or samples is break_at):
                    x, y = indent, y + _ROW
                placed.append((QPointF(x, y), text, samples))
                x += needed + _GAP
            return placed

        # The lines start a row of their own where that costs no further row.
        first_line = next((samples for samples in self.entries.values() if isinstance(samples[0], Trace)), None)
        self._placed = min(flowed(first_line), flowed(None), key=lambda placed: placed[-1][0].y() if placed else 0)
        self.height = self._placed[-1][0].y() + _ROW / 2 if self._placed else _ROW

    def paint(self, painter: QPainter, theme: Theme) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._font)
        for place, text, samples in self._placed:
            for sample in samples[::-1]:
                if isinstance(sample, Trace):
                    painter.setPen(scalable(trace_pen(sample, theme)))
                    painter.drawLine(QLineF(place, place + QPointF(_SAMPLE, 0)))
                else:
                    offset = 6 if sample.style.endswith("runout") else _SAMPLE * (0.5 if samples[1:] else 0.7)
                    point_symbol(sample, theme).paint(painter, place.x() + offset, place.y())
            painter.setPen(QColor(theme.text))
            painter.drawText(place + QPointF(_SAMPLE + 4, 4), text)
