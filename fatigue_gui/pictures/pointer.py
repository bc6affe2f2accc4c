"""Finds the specimen under the pointer, in the table or on a plot: for a drop, for hovering and for a click."""

import os
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QDragMoveEvent, QDropEvent, QHelpEvent, QMouseEvent
from PySide6.QtWidgets import QRubberBand, QToolTip

from fatigue_core.data.messages import tr
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.pictures.adding import is_picture_file
from fatigue_gui.pictures.hover import HoverCard
from fatigue_gui.table.view import ICON_ROOM

_Type = QEvent.Type
_DISMISSING = (_Type.Leave, _Type.Wheel, _Type.MouseButtonPress, _Type.KeyPress, _Type.WindowDeactivate)
_AROUND_POINT = QSize(24, 24)


class Pointer(QObject):
    # All the files of a drop that holds pictures, and the specimen's row or None.
    dropped = Signal(list, object)
    icon_clicked = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.window)
        self._workspace, self._document, self._table = workspace, workspace.document, workspace.table
        self.card = HoverCard(workspace.window)
        self.target = QRubberBand(QRubberBand.Shape.Rectangle, workspace.window)
        self.target.hide()
        self._table.viewport().setMouseTracking(True)
        self._watched = [self._table, self._table.viewport(), *(view.viewport() for view in workspace.plots.views)]
        for widget in (workspace.window, *self._watched):
            widget.installEventFilter(self)
        self._document.changed.connect(self.card.dismiss)

    def _specimen_at(self, place: QPoint) -> tuple[int | None, QRect]:
        """With the part of the screen that it takes. `place` is on the screen too."""
        table, viewport = self._table, self._table.viewport()
        within = viewport.mapFromGlobal(place)
        if table.rect().contains(table.mapFromGlobal(place)) and within.y() >= 0:
            line = table.rowAt(within.y())
            if 0 <= line < len(table.specimens.order):
                corner = viewport.mapToGlobal(QPoint(0, table.rowViewportPosition(line)))
                return table.specimens.order[line], QRect(corner, QSize(viewport.width(), table.rowHeight(line)))
        for view in self._workspace.plots.views:
            rows = view.specimens_at(view.mapFromGlobal(place)) if view.isVisible() else ()
            # The plot follows an edit a moment later.
            if len(rows) == 1 and rows[0] < len(self._document.series.specimens):
                return rows[0], QRect(place - QPoint(12, 12), _AROUND_POINT)
        return None, QRect()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in _DISMISSING and self.card.row is not None:
            self.card.dismiss()
        elif kind == _Type.DragLeave:
            self.target.hide()
        elif isinstance(event, QDropEvent):
            return self._drag(event)
        elif isinstance(event, QHelpEvent) and kind == _Type.ToolTip:
            return self._hover(watched, event)
        elif isinstance(event, QMouseEvent) and kind == _Type.MouseMove and self.card.row is not None:
            if self._specimen_at(event.globalPosition().toPoint())[0] == self.card.row:
                # Or the plot would put its own tooltip over the card.
                return watched is not self._table.viewport()
            self.card.dismiss()
        elif isinstance(event, QMouseEvent) and kind == _Type.MouseButtonRelease and self._is_on_icon(watched, event):
            self.icon_clicked.emit()
        return False

    def _is_on_icon(self, watched: QObject, event: QMouseEvent) -> bool:
        if watched is not self._table.viewport() or event.button() != Qt.MouseButton.LeftButton or event.modifiers():
            return False
        index = self._table.indexAt(place := event.position().toPoint())
        return (
            index.data(Qt.ItemDataRole.DecorationRole) is not None
            and self._table.visualRect(index).right() - place.x() <= ICON_ROOM
            and len(self._table.selected_block()[0]) == 1
        )

    def _hover(self, watched: QObject, event: QHelpEvent) -> bool:
        row, area = self._specimen_at(event.globalPos())
        if row is None or not self._document.series.specimens[row].pictures or watched is self._workspace.window:
            return False
        if watched is self._table.viewport():
            index = self._table.indexAt(event.pos())
            # What is wrong with a cell matters more.
            if index.data(Qt.ItemDataRole.ToolTipRole) and index.data(Qt.ItemDataRole.DecorationRole) is None:
                self.card.dismiss()
                return False
        QToolTip.hideText()
        self.card.present(self._document.series, row, area)
        return True

    def _drag(self, event: QDropEvent) -> bool:
        window = self._workspace.window
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if not any(is_picture_file(path) or os.path.isdir(path) for path in paths):  # noqa: PTH112 (Path.is_dir can raise)
            return False
        row, area = self._specimen_at(window.mapToGlobal(event.position().toPoint()))
        is_over = isinstance(event, QDragMoveEvent)
        self.target.setGeometry(QRect(window.mapFromGlobal(area.topLeft()), area.size()))
        self.target.setVisible(is_over and row is not None)
        self.target.raise_()
        # The file must stay where it is, whichever key is held.
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        if not is_over:
            self.dropped.emit(paths, row)
        elif row is not None:
            self._workspace.status.show_hint(tr("Add to {specimen}", specimen=self._document.series.label_of(row)))
        else:
            self._workspace.status.show_hint(tr("Drop on a specimen, or anywhere else to choose."))
        return True
