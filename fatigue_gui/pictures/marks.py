"""Draws a picture's scale and outlines over it, alike in the viewer, on hover and on paper."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from fatigue_core.data.messages import tr
from fatigue_core.data.pictures import FEATURES, Picture, Point
from fatigue_gui.export.type import Type

SCALE = "scale"
# Light, to stand out on grey over a dark edge, and distinct for colour-blind readers.
COLOURS = {SCALE: "#4be3b0", "defect_size": "#ffa040", "fga_size": "#f5e94a", "fisheye_size": "#6cc8ff"}
_EDGE = QColor(0, 0, 0, 170)
_LEGEND_GROUND = QColor(0, 0, 0, 215)


def fitting(picture: Picture, frame: QRectF) -> QTransform:
    """From the original's pixels to the frame."""
    return QTransform(frame.width() / picture.width, 0, 0, frame.height() / picture.height, frame.x(), frame.y())


def paint_marks(painter: QPainter, picture: Picture, view: QTransform, frame: QRectF, text_size: int = 12) -> None:
    """They are named in a corner of `frame`: a label beside a line would hide the fracture, or the bar's own text."""
    painter.save()
    painter.setClipRect(frame)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for outline in picture.outlines:
        paint_line(painter, outline.points, view, outline.feature, text_size / 8)
    names = {each.feature: FEATURES[each.feature] for each in picture.outlines}
    if scale := picture.scale:
        paint_bar(painter, (scale.start, scale.end), view, text_size / 10)
        names[SCALE] = tr("Scale bar {length}", length=scale.text)
    place = frame.topLeft()
    for kind, name in names.items():
        style = Type(text_size, colour=COLOURS[kind])
        width = style.width(name) + text_size
        if place.x() > frame.left() and place.x() + width > frame.right():
            place = QPointF(frame.left(), place.y() + style.leading + 2)
        painter.fillRect(QRectF(place.x(), place.y(), width, style.leading + 2), _LEGEND_GROUND)
        style.draw(painter, [name], place.x() + text_size / 2, place.y() + 1)
        place += QPointF(width, 0)
    painter.restore()


def paint_line(painter: QPainter, points: Sequence[Point], view: QTransform, feature: str, width: float = 1.5) -> None:
    path = QPainterPath()
    path.addPolygon(view.map(QPolygonF([QPointF(*each) for each in points])))
    path.closeSubpath()
    _stroke(painter, path, feature, width)


def paint_bar(painter: QPainter, ends: Sequence[Point], view: QTransform, width: float = 1.2) -> None:
    line = view.map(QLineF(*ends[0], *ends[1]))
    if line.length():
        normal = line.normalVector().unitVector()
        tick, path = QPointF(normal.dx(), normal.dy()) * (6 * width), QPainterPath()
        for start, end in ((line.p1(), line.p2()), *((each - tick, each + tick) for each in (line.p1(), line.p2()))):
            path.moveTo(start)
            path.lineTo(end)
        _stroke(painter, path, SCALE, width)


def _stroke(painter: QPainter, path: QPainterPath, kind: str, width: float) -> None:
    for colour, thickness in ((_EDGE, 2 * width), (QColor(COLOURS[kind]), width)):
        pen = QPen(colour, thickness)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        painter.strokePath(path, pen)
