"""Fracture photographs on paper."""

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter

from fatigue_core.data.messages import tr
from fatigue_core.presentation.blocks import Photograph, Photographs
from fatigue_gui.export.strips import Strip, side_by_side, space, text_strips
from fatigue_gui.export.type import HEADER, SMALL
from fatigue_gui.pictures.decoding import print_image
from fatigue_gui.pictures.marks import fitting, paint_marks
from fatigue_gui.theme import LIGHT

_GAP = 16
# Three rows fit on a page, under the heading.
_TALLEST = 242
_LONGEST_TEXT = 400


def photograph_strips(block: Photographs, width: float) -> list[Strip]:
    room = QSizeF((width - _GAP) / 2, _TALLEST)
    sizes = [
        QSizeF(each.picture.width, each.picture.height).scaled(room, Qt.AspectRatioMode.KeepAspectRatio)
        for each in block.photographs
    ]
    height = max(each.height() for each in sizes)
    left, *right = (
        _column(each, QRectF(QPointF(0, height - size.height()), size), room.width())
        for each, size in zip(block.photographs, sizes, strict=True)
    )
    return [side_by_side(left, right[0] if right else [], room.width() + _GAP)]


def _column(photograph: Photograph, frame: QRectF, width: float) -> list[Strip]:
    picture = photograph.picture

    def draw(painter: QPainter) -> None:
        # Decoded for each painting, or a long report would hold hundreds of megabytes.
        image = print_image(picture)
        if image.isNull():
            painter.fillRect(frame, QColor(LIGHT.window))
            SMALL.draw(painter, [tr("The picture is missing.")], 8, frame.top() + 8)
        else:
            painter.drawImage(frame, image)
            paint_marks(painter, picture, fitting(picture, frame), frame, text_size=9)

    return [
        space(8),
        Strip(frame.bottom() + 3, draw),
        *text_strips(photograph.heading[:_LONGEST_TEXT], HEADER, width),
        *text_strips(photograph.caption[:_LONGEST_TEXT], SMALL, width),
    ]
