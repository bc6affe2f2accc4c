"""Draws a picture's scale and outlines over it, alike in the viewer, on hover and on paper."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from fatigue_core.data.pictures import FEATURES, Picture, Point, Scale
from fatigue_gui.export.type import Type

SCALE = "scale"
# Light, to stand out on grey over a dark edge, and distinct for colour-blind readers.
COLOURS = {SCALE: "#4be3b0", "defect_size": "#ffa040", "fga_size": "#f5e94a", "fisheye_size": "#6cc8ff"}
_EDGE = QColor(0, 0, 0, 170)


def fitting(picture: Picture, frame: QRectF) -> QTransform:
    """From the original's pixels to the frame."""
    return QTransform(frame.width() / picture.width, 0, 0, frame.height() / picture.height, frame.x(), frame.y())


def paint_marks(painter: QPainter, picture: Picture, view: QTransform, frame: QRectF, text_size: int = 12) -> None:
    """Labels are kept within `frame`, and off each other."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for outline in picture.outlines:
        paint_line(painter, outline.points, view, outline.feature, text_size / 8, closed=True)
    taken = [paint_scale(painter, picture.scale, view, frame, text_size)] if picture.scale else []
    for outline in picture.outlines:
        box = view.map(QPolygonF([QPointF(*each) for each in outline.points])).boundingRect()
        taken.append(_label(painter, FEATURES[outline.feature], outline.feature, box, frame, text_size, taken))
    painter.restore()


def paint_line(
    painter: QPainter, points: Sequence[Point], view: QTransform, kind: str, width: float = 1.5, closed: bool = False
) -> None:
    path = QPainterPath()
    path.addPolygon(view.map(QPolygonF([QPointF(*each) for each in points])))
    if closed:
        path.closeSubpath()
    _stroke(painter, path, kind, width)


def paint_scale(painter: QPainter, scale: Scale, view: QTransform, frame: QRectF, text_size: int = 12) -> QRectF:
    """Gives the place of its label. A scale of no length is one that is still being drawn."""
    line = view.map(QLineF(QPointF(*scale.start), QPointF(*scale.end)))
    if not line.length():
        return QRectF()
    normal = line.normalVector().unitVector()
    tick, path = QPointF(normal.dx(), normal.dy()) * (text_size * 0.6), QPainterPath()
    for start, end in ((line.p1(), line.p2()), *((each - tick, each + tick) for each in (line.p1(), line.p2()))):
        path.moveTo(start)
        path.lineTo(end)
    _stroke(painter, path, SCALE, text_size / 10)
    return _label(painter, scale.text, SCALE, path.boundingRect(), frame, text_size, []) if scale.length else QRectF()


def _stroke(painter: QPainter, path: QPainterPath, kind: str, width: float) -> None:
    for colour, thickness in ((_EDGE, 2 * width), (QColor(COLOURS[kind]), width)):
        pen = QPen(colour, thickness)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        painter.strokePath(path, pen)


def _label(
    painter: QPainter, text: str, kind: str, beside: QRectF, frame: QRectF, size: int, taken: Sequence[QRectF]
) -> QRectF:
    if not frame.intersects(beside) or beside.contains(frame):
        return QRectF()
    style = Type(size, colour=COLOURS[kind])
    width, height, middle = QFontMetricsF(style.font).horizontalAdvance(text) + 6, style.leading, beside.center()
    above, right = (middle.x() - width / 2, beside.top() - height - 3), (beside.right() + 4, middle.y() - height / 2)
    below, left = (above[0], beside.bottom() + 3), (beside.left() - width - 4, right[1])
    # The defect lies within the FGA, and that within the fish-eye, so each has a side of its own.
    corners = {"defect_size": [right, left, below], "fga_size": [above, below, left]}.get(kind, [above, below, right])
    places = [
        QRectF(
            min(max(x, frame.left()), frame.right() - width),
            min(max(y, frame.top()), frame.bottom() - height),
            width,
            height,
        )
        for x, y in corners
    ]
    place = next((each for each in places if not any(map(each.intersects, taken))), places[0])
    painter.fillRect(place, _EDGE)
    style.draw(painter, [text], place.x() + 3, place.y())
    return place
