"""A figure that answers the pointer: it names specimens, selects them, and shows the selection."""

from collections.abc import Callable, Collection

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QToolTip

from fatigue_core.data.messages import tr
from fatigue_core.presentation.figure import Points
from fatigue_gui.plots.figure_view import FigureView
from fatigue_gui.plots.scales import from_view, to_view
from fatigue_gui.theme import current_theme
from fatigue_gui.widgets import tooltip

_REACH_PIXELS = 9


class LiveView(FigureView):
    specimens_clicked = Signal(tuple)
    # What is under the pointer, in words.
    hovered = Signal(str)

    def __init__(self, describe_place: Callable[[float, float], str]) -> None:
        super().__init__()
        self._describe_place = describe_place
        self.setAccessibleName(tr("Plot"))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        self.rings = pg.ScatterPlotItem(size=18, brush=None, antialias=True)
        self.rings.setZValue(10)
        self.view.addItem(self.rings, ignoreBounds=True)

    def ring(self, specimens: Collection[int]) -> None:
        chosen = set(specimens)
        places = [
            (points.x[index], points.y[index])
            for points in (self.figure.points if chosen else ())
            for index, rows in enumerate(points.rows)
            if points.selectable and not chosen.isdisjoint(rows)
        ]
        x, y = np.array(places, dtype=float).reshape(-1, 2).T
        pen = pg.mkPen(current_theme().accent, width=1.6)
        self.rings.setData(to_view(self.figure.x, x), to_view(self.figure.y, y), pen=pen)

    def _point_at(self, position: QPointF) -> tuple[Points, int] | None:
        place, (width, height) = self.view.mapSceneToView(position), self.view.viewPixelSize()
        nearest, found = float(_REACH_PIXELS), None
        for points in (each for each in self.figure.points if each.tip):
            dx, dy = to_view(self.figure.x, points.x) - place.x(), to_view(self.figure.y, points.y) - place.y()
            distance = np.nan_to_num(np.hypot(dx / width, dy / height), nan=np.inf)
            if distance.min() < nearest:
                nearest, found = float(distance.min()), (points, int(distance.argmin()))
        return found

    def specimens_at(self, place: QPoint) -> tuple[int, ...]:
        found = self._point_at(QPointF(place)) if self.view.sceneBoundingRect().contains(QPointF(place)) else None
        return tuple(found[0].rows[found[1]]) if found and found[0].selectable else ()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        position, text = event.position(), ""
        found = self._point_at(position) if self.view.sceneBoundingRect().contains(position) else None
        if found and found[0].tip:
            text = found[0].tip(found[0].rows[found[1]])
        elif self.view.sceneBoundingRect().contains(position):
            place = self.view.mapSceneToView(position)
            text = self._describe_place(from_view(self.figure.x, place.x()), from_view(self.figure.y, place.y()))
        QToolTip.showText(event.globalPosition().toPoint(), tooltip(text) if found else "", self)
        self.hovered.emit(text)

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.hovered.emit("")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        # The right button belongs to the context menu.
        if event.button() != Qt.MouseButton.RightButton:
            super().mousePressEvent(event)
        if (found := self._point_at(event.position())) and found[0].selectable:
            self.specimens_clicked.emit(found[0].rows[found[1]])

    def mouseDoubleClickEvent(self, _event: QMouseEvent) -> None:
        self.show_all()
