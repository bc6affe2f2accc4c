"""Pages one under the other, painted as they will print."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from fatigue_core.data.messages import tr
from fatigue_gui.export.pages import Pages
from fatigue_gui.jobs.worker import WINDOW_AT_WORK
from fatigue_gui.theme import LIGHT, current_theme

_MARGIN = 12


class PagePreview(QAbstractScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.pages: Pages | None = None
        self.setAccessibleName(tr("Preview"))
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(40)
        self._painted: dict[int, QImage] = {}

    def show_pages(self, pages: Pages | None) -> None:
        self.pages, self._painted = pages, {}
        bar, height = self.verticalScrollBar(), self.viewport().height()
        bar.setRange(0, max(len(pages.pages) * self._step(pages) + _MARGIN - height, 0) if pages else 0)
        bar.setPageStep(height)
        self.viewport().update()

    def _scale(self, pages: Pages) -> float:
        return max((self.viewport().width() - 2 * _MARGIN) / pages.size.width(), 0.1)

    def _step(self, pages: Pages) -> int:
        return round(pages.size.height() * self._scale(pages)) + _MARGIN

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self.show_pages(self.pages)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), QColor(current_theme().rule))
            if pages := self.pages:
                top, step = self.verticalScrollBar().value(), self._step(pages)
                shown = range(top // step, min((top + self.viewport().height()) // step + 1, len(pages.pages)))
                self._painted = {number: self._painted.get(number) or self._image(pages, number) for number in shown}
                for number, image in self._painted.items():
                    painter.drawImage(_MARGIN, number * step + _MARGIN - top, image)

    def _image(self, pages: Pages, number: int) -> QImage:
        scale = self._scale(pages) * self.devicePixelRatio()
        image = QImage((pages.size * scale).toSize(), QImage.Format.Format_RGB32)
        image.fill(QColor(LIGHT.base))
        with WINDOW_AT_WORK, QPainter(image) as painter:
            painter.scale(scale, scale)
            pages.paint(painter, number)
        image.setDevicePixelRatio(self.devicePixelRatio())
        return image
