"""The legend as a part of the plot on screen."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QPainter

from fatigue_core.presentation.figure import Axis, Figure
from fatigue_gui.plots.legend import LegendRows
from fatigue_gui.theme import LIGHT, Theme

_INDENT = 52.0


class Legend(pg.GraphicsWidget):  # type: ignore[misc]
    def __init__(self, font: QFont) -> None:
        super().__init__()
        self._font = font
        self.show_figure(Figure("", "", Axis(""), Axis("")), LIGHT)

    def show_figure(self, figure: Figure, theme: Theme) -> None:
        self._figure, self._theme = figure, theme
        self._rows = LegendRows(figure, self._font, self.width(), _INDENT)
        self.entries = self._rows.entries
        self.setFixedHeight(self._rows.height)
        self.update()

    def resizeEvent(self, _event: Any) -> None:
        self.show_figure(self._figure, self._theme)

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, self.width(), self.height())

    def paint(self, painter: QPainter, *_: Any) -> None:
        self._rows.paint(painter, self._theme)
