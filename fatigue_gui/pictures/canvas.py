"""A picture to zoom, move and draw on."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QWidget

from fatigue_core.data.messages import tr
from fatigue_core.data.pictures import Picture, Point, Scale
from fatigue_gui.jobs.worker import WINDOW_AT_WORK
from fatigue_gui.pictures.marks import SCALE, paint_bar, paint_line, paint_marks
from fatigue_gui.pictures.tools import Tool
from fatigue_gui.theme import DARK

_REACH_PIXELS = 8
_WHEEL_STEP = 1.25
# Of the screen's pixels to one of the original's.
_CLOSEST = 24
_PAN_PIXELS = 60
_Key, _Button = Qt.Key, Qt.MouseButton
_ARROWS = {_Key.Key_Left: (1, 0), _Key.Key_Right: (-1, 0), _Key.Key_Up: (0, 1), _Key.Key_Down: (0, -1)}


class Canvas(QWidget):
    # The tool has taken a step, and may be done.
    drawn = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.picture: Picture | None = None
        self.tool: Tool | None = None
        # A scale that is on offer, to be seen against the picture's own bar.
        self.proposal: Scale | None = None
        self.invitation = ""
        self._kind = ""
        self._levels: Sequence[QImage] = ()
        # 1 fits the whole picture. The centre is in the original's pixels.
        self._zoom, self._centre = 1.0, QPointF()
        self._grip: QPointF | None = None
        self.setAccessibleName(tr("Picture"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setMinimumSize(240, 180)

    def show_picture(self, picture: Picture | None) -> None:
        before, self.picture = self.picture, picture
        if not (before and picture and before.digest == picture.digest):
            self._levels = ()
            self.fit()
        self.update()

    def show_images(self, levels: Sequence[QImage]) -> None:
        """The same picture at falling sizes."""
        self._levels = levels
        self.update()

    def use(self, tool: Tool | None, kind: str = "") -> None:
        """`kind` is the scale or a feature."""
        self.tool, self._kind = tool, kind
        self.setCursor(Qt.CursorShape.CrossCursor if tool else Qt.CursorShape.OpenHandCursor)
        self.update()

    def fit(self) -> None:
        self._zoom = 1.0
        self._centre_on(QPointF())

    @property
    def _fitting_factor(self) -> float:
        return min(self.width() / self.picture.width, self.height() / self.picture.height) if self.picture else 1

    @property
    def view(self) -> QTransform:
        """From the original's pixels to the widget's."""
        factor = self._zoom * self._fitting_factor
        origin = QRectF(self.rect()).center() - self._centre * factor
        return QTransform(factor, 0, 0, factor, origin.x(), origin.y())

    def zoom_by(self, factor: float, at: QPointF | None = None) -> None:
        at = QRectF(self.rect()).center() if at is None else at
        held = self.view.inverted()[0].map(at)
        self._zoom = max(min(self._zoom * factor, _CLOSEST / self._fitting_factor), 1)
        self._centre_on(self._centre + held - self.view.inverted()[0].map(at))

    def _centre_on(self, place: QPointF) -> None:
        if picture := self.picture:

            def within(value: float, side: int, room: int) -> float:
                half = min(room / self.view.m11(), side) / 2
                return min(max(value, half), side - half)

            x, y = within(place.x(), picture.width, self.width()), within(place.y(), picture.height, self.height())
            self._centre = QPointF(x, y)
        self.update()

    def _place(self, event: QMouseEvent) -> Point:
        assert self.picture
        place = self.view.inverted()[0].map(event.position())
        return min(max(place.x(), 0), self.picture.width), min(max(place.y(), 0), self.picture.height)

    @property
    def _reach(self) -> float:
        return _REACH_PIXELS / self.view.m11()

    def _stepped(self) -> None:
        self.update()
        self.drawn.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom_by(_WHEEL_STEP ** (event.angleDelta().y() / 120), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.tool and self.picture and event.button() == _Button.LeftButton:
            self.tool.press(self._place(event), self._reach)
            self._stepped()
        else:
            self._grip = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is not None:
            self._centre_on(self._centre + (self._grip - event.position()) / self.view.m11())
            self._grip = event.position()
        elif self.tool and self.picture:
            self.tool.move(self._place(event), self._reach, bool(event.buttons() & _Button.LeftButton))
            if self.tool.points:
                self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grip = None
        if self.tool and event.button() == _Button.LeftButton:
            self.tool.release(self._reach)
            self._stepped()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.tool and event.button() == _Button.LeftButton:
            self.tool.finish()
            self._stepped()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = _Key(event.key())
        if key in _ARROWS:
            self._centre_on(self._centre - QPointF(*_ARROWS[key]) * (_PAN_PIXELS / self.view.m11()))
        elif key in (_Key.Key_Plus, _Key.Key_Equal, _Key.Key_Minus):
            self.zoom_by(_WHEEL_STEP ** (-2 if key == _Key.Key_Minus else 2))
        elif self.tool and key in (_Key.Key_Return, _Key.Key_Enter, _Key.Key_Backspace):
            (self.tool.step_back if key == _Key.Key_Backspace else self.tool.finish)()
            self._stepped()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, _event: object) -> None:
        self._centre_on(self._centre)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with WINDOW_AT_WORK, QPainter(self) as painter:
            # Dark in either theme, as a bright surround hides detail in the shadows.
            painter.fillRect(self.rect(), QColor(DARK.base))
            if self.picture is None:
                painter.setPen(QColor(DARK.muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.invitation)
                return
            whole = self.view.mapRect(QRectF(0, 0, self.picture.width, self.picture.height))
            frame = whole.intersected(QRectF(self.rect()))
            self._paint_image(painter, whole, frame)
            self._paint_marks(painter, self.picture, frame)

    def _paint_image(self, painter: QPainter, whole: QRectF, frame: QRectF) -> None:
        if self._levels:
            sharp = [each for each in self._levels if each.width() >= whole.width() * self.devicePixelRatio()]
            image = sharp[-1] if sharp else self._levels[0]
            shrinking = QTransform.fromScale(image.width() / whole.width(), image.height() / whole.height())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(frame, image, shrinking.mapRect(frame.translated(-whole.topLeft())))

    def _paint_marks(self, painter: QPainter, picture: Picture, frame: QRectF) -> None:
        line = self.tool.line if self.tool else []
        if line:
            picture = replace(picture, scale=None) if self._kind == SCALE else picture.with_outline(self._kind, None)
        elif self.proposal:
            picture = replace(picture, scale=self.proposal)
        paint_marks(painter, picture, self.view, frame)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if line and self._kind == SCALE:
            paint_bar(painter, line, self.view)
        elif line:
            paint_line(painter, line, self.view, self._kind)
            painter.setPen(Qt.GlobalColor.white)
            painter.drawEllipse(self.view.map(QPointF(*line[0])), 4, 4)
