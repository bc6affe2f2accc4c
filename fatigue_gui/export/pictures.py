"""One figure as a PNG, SVG or PDF file."""

from PySide6.QtCore import QBuffer, QByteArray, QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QImage, QImageWriter, QPageSize, QPaintDevice, QPainter
from PySide6.QtSvg import QSvgGenerator

from fatigue_core.presentation.figure import Figure
from fatigue_gui.export.drawing import paint_figure
from fatigue_gui.export.pages import pdf_writer
from fatigue_gui.theme import LIGHT

SIZE = QSizeF(640, 440)


def _paint(figure: Figure, device: QPaintDevice, scale: float = 1.0) -> None:
    with QPainter(device) as painter:
        painter.scale(scale, scale)
        painter.fillRect(QRectF(QPointF(), SIZE), QColor(LIGHT.base))
        painter.translate(6, 4)
        paint_figure(figure, SIZE - QSizeF(10, 8), painter)


def figure_image(figure: Figure, dots_per_inch: int) -> QImage:
    image = QImage((SIZE * (dots_per_inch / 96)).toSize(), QImage.Format.Format_RGB32)
    image.fill(QColor(LIGHT.base))
    _paint(figure, image, dots_per_inch / 96)
    image.setDotsPerMeterX(round(dots_per_inch / 0.0254))
    image.setDotsPerMeterY(round(dots_per_inch / 0.0254))
    return image


def png(image: QImage) -> bytes:
    buffer = QBuffer()
    QImageWriter(buffer, QByteArray(b"png")).write(image)
    return bytes(buffer.data().data())


def figure_file(figure: Figure, suffix: str, dots_per_inch: int = 300) -> bytes:
    if suffix == ".png":
        return png(figure_image(figure, dots_per_inch))
    if suffix == ".pdf":
        with pdf_writer(
            QPageSize(SIZE * 0.75, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch), figure.tab
        ) as (writer, buffer):
            _paint(figure, writer)
    else:
        buffer, generator = QBuffer(), QSvgGenerator()
        generator.setOutputDevice(buffer)
        generator.setResolution(96)
        generator.setSize(SIZE.toSize())
        generator.setViewBox(QRectF(QPointF(), SIZE))
        generator.setTitle(figure.tab)
        generator.setDescription(figure.caption)
        _paint(figure, generator)
    return bytes(buffer.data().data())
