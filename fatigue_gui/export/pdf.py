"""Writes a report as PDF, with vector figures and selectable text."""

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, Qt
from PySide6.QtGui import QFontMetricsF, QPageLayout, QPageSize, QPainter, QPdfWriter

from fatigue_core.presentation.report import Report
from fatigue_gui.export.pages import SMALL, paginate, rule

_FOOTER_HEIGHT = 28


def render_pdf(report: Report) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(report.title)
    writer.setCreator("Gigacycle")
    # At the screen's nominal resolution, pens and fonts keep the sizes that they have in the window.
    writer.setResolution(96)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(20, 16, 18, 12), QPageLayout.Unit.Millimeter)
    width, height = writer.width(), writer.height()
    pages = paginate(report.blocks, width, height - _FOOTER_HEIGHT)
    title = QFontMetricsF(SMALL.font).elidedText(report.title, Qt.TextElideMode.ElideRight, width * 0.52)
    with QPainter(writer) as painter:
        for number, strips in enumerate(pages, 1):
            if number > 1:
                writer.newPage()
            top = 0.0
            for strip in strips:
                painter.save()
                painter.translate(0, top)
                strip.draw(painter)
                painter.restore()
                top += strip.height
            rule(painter, height - 18, width)
            SMALL.draw(painter, [title], 0, height - 14)
            SMALL.draw(painter, [f"{report.footer}  ·  Page {number} of {len(pages)}"], width, height - 14, True)
    return bytes(buffer.data().data())
