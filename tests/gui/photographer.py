"""Drops pictures on the real window, and measures on them with the mouse."""

import numpy as np
from PySide6.QtCore import QEvent, QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QHelpEvent, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests import synthetic_pictures as synthetic

_LEFT, _NONE, _PLAIN = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier


def circle(feature, count, turns=1.0):
    angles = np.linspace(0, 2 * np.pi * turns, count, endpoint=False)
    return np.array(synthetic.CENTRE) + synthetic.RADII[feature] * np.c_[np.cos(angles), np.sin(angles)]


class Photographer:
    """Places on a picture are shares of its width."""

    def __init__(self, user):
        self.user, self.window, self.commands = user, user.window, user.window.menus.pictures

    @property
    def viewer(self):
        return self.commands.viewer

    def cell_centre(self, row, column):
        return self.window.table.visualRect(self.user.cell(row, column)).center()

    def drop(self, row, *paths, place=None, wait=True):
        place = place or self.window.table.viewport().mapTo(self.window, self.cell_centre(row, "stress"))
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        for kind in (QDragEnterEvent, QDropEvent):
            QApplication.sendEvent(
                self.window.windowHandle(), kind(QPointF(place), Qt.DropAction.CopyAction, data, _LEFT, _PLAIN)
            )
        QApplication.processEvents()
        if wait:
            self.wait()

    def wait(self):
        for backlog in (self.commands.adder.backlog, self.commands.keeper.backlog):
            QApplication.processEvents()
            while backlog.is_busy:
                with self.user.qtbot.waitSignal(backlog.emptied, timeout=600_000):
                    pass
        if self.viewer:
            self.user.wait_for_task(self.viewer)

    def hover(self, row, column="specimen"):
        viewport, place = self.window.table.viewport(), self.cell_centre(row, column)
        QApplication.sendEvent(viewport, QHelpEvent(QEvent.Type.ToolTip, place, viewport.mapToGlobal(place)))
        self.user.wait_for_task(self.commands.pointer.card)
        return self.commands.pointer.card

    def view(self, row):
        self.window.table.select_specimens((row,))
        self.window.menus.actions["photographs"].trigger()
        self.user.qtbot.waitUntil(self.viewer.isActiveWindow)
        self.wait()
        return self.viewer

    def mouse(self, kind, place, button=_LEFT, held=_NONE):
        canvas = self.viewer.canvas
        at = canvas.view.map(QPointF(*place) * canvas.picture.width)
        QApplication.sendEvent(canvas, QMouseEvent(kind, at, canvas.mapToGlobal(at), button, held, _PLAIN))

    def drag(self, *places):
        self.mouse(QEvent.Type.MouseButtonPress, places[0], held=_LEFT)
        for place in places[1:]:
            self.mouse(QEvent.Type.MouseMove, place, _NONE, _LEFT)
        self.mouse(QEvent.Type.MouseButtonRelease, places[-1])

    def click(self, *places):
        for place in places:
            self.mouse(QEvent.Type.MouseMove, place, _NONE)
            self.drag(place)

    def choose(self, kind):
        QTest.mouseClick(self.viewer.measuring.buttons[kind], _LEFT)

    def set_scale(self, text="100"):
        self.drag(*synthetic.BAR)
        self.user.type(text + "\n")

    def trace(self, feature):
        self.choose(feature)
        self.drag(*circle(feature, 200))
