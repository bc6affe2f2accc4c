"""A card with a specimen's pictures, shown while the pointer rests on it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, QSizeF, Qt
from PySide6.QtGui import QGuiApplication, QImage, QPainter, QPixmap
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import InputError
from fatigue_core.data.pictures import Picture
from fatigue_core.data.series import Series
from fatigue_core.presentation.photographs import specimen_line
from fatigue_gui.jobs.task import Task
from fatigue_gui.pictures.decoding import print_image
from fatigue_gui.pictures.marks import fitting, paint_marks
from fatigue_gui.widgets import label

_MOST_SHOWN = 3
_ROOM = {1: QSizeF(360, 270), 2: QSizeF(280, 210), 3: QSizeF(220, 165)}


def thumbnail(picture: Picture, room: QSizeF, ratio: float) -> QImage:
    """For a worker thread. `ratio` is the screen's pixels to one of the layout's."""
    size = QSizeF(picture.width, picture.height).scaled(room * ratio, Qt.AspectRatioMode.KeepAspectRatio)
    size, image = size.expandedTo(QSizeF(1, 1)), print_image(picture)
    if image.isNull():
        image = QImage(1, 1, QImage.Format.Format_RGB32)
        image.fill(Qt.GlobalColor.gray)
    image = image.scaled(size.toSize(), mode=Qt.TransformationMode.SmoothTransformation)
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    return image


class HoverCard(QFrame):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window, Qt.WindowType.ToolTip | Qt.WindowType.WindowTransparentForInput)
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.setProperty("role", "card")
        self.task = Task(self)
        self.task.done.connect(self._appear)
        self.row: int | None = None
        self._pictures: Sequence[Picture] = ()
        self._beside = QRect()
        self.heading, self.hint = label(role="heading"), label(role="hint")
        self._images = [QLabel() for _ in range(_MOST_SHOWN)]
        layout, strip = QVBoxLayout(self), QHBoxLayout()
        layout.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
        layout.setContentsMargins(8, 6, 8, 6)
        for image in self._images:
            strip.addWidget(image)
        layout.addWidget(self.heading)
        layout.addLayout(strip)
        layout.addWidget(self.hint)

    def present(self, series: Series, row: int, beside: QRect) -> None:
        """`beside` is the part of the screen to leave free."""
        if row == self.row:
            return
        pictures = series.specimens[row].pictures
        self.row, self._pictures, self._beside = row, pictures[:_MOST_SHOWN], beside
        self.heading.setText(specimen_line(series, row)[:200])
        rest = len(pictures) - len(self._pictures)
        more = trn("{count} more picture.", "{count} more pictures.", rest) if rest else ""
        self.hint.setText(joined([more, tr("Click the icon beside the ID to view and measure.")]))
        make = partial(thumbnail, room=_ROOM[len(self._pictures)], ratio=self.devicePixelRatio())
        self.task.start(tr("Pictures"), lambda: [make(each) for each in pictures[:_MOST_SHOWN]])

    def dismiss(self) -> None:
        self.row = None
        self.task.cancel()
        self.hide()

    def _appear(self, images: list[QImage] | InputError) -> None:
        if isinstance(images, InputError):
            return
        for number, holder in enumerate(self._images):
            holder.setVisible(number < len(images))
        for holder, picture, image in zip(self._images, self._pictures, images, strict=False):
            frame, pixmap = QRectF(QPointF(), image.deviceIndependentSize()), QPixmap.fromImage(image)
            with QPainter(pixmap) as painter:
                paint_marks(painter, picture, fitting(picture, frame), frame, text_size=10)
            holder.setPixmap(pixmap)
        self.heading.setMinimumWidth(_ROOM[1].toSize().width())
        self.adjustSize()
        self.move(self._place())
        self.show()

    def _place(self) -> QPoint:
        screen = (QGuiApplication.screenAt(self._beside.center()) or self.screen()).availableGeometry()
        if self._beside.right() + 4 + self.width() <= screen.right():
            # The other rows stay in sight.
            top = max(min(self._beside.top(), screen.bottom() - self.height()), screen.top())
            return QPoint(self._beside.right() + 4, top)
        x, y = self._beside.left(), self._beside.bottom() + 4
        if y + self.height() > screen.bottom():
            y = self._beside.top() - 4 - self.height()
        if y < screen.top():
            x, y = self._beside.right() + 4, screen.center().y() - self.height() // 2
        return QPoint(max(min(x, screen.right() - self.width()), screen.left()), y)
