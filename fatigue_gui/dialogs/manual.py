"""The manual, from the same Markdown pages as in docs/."""

import re
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QImage, QTextCursor, QTextDocument, QTextFormat, QTextTable
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from fatigue_core.data.messages import tr
from fatigue_gui.theme import current_theme, font
from fatigue_gui.widgets import size_within_screen
from fatigue_resources import MANUAL

_WIDEST_PICTURE = 700
_CODE = QTextFormat.Property.BlockCodeLanguage


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        image = QImage(str(MANUAL / QUrl(name).path()))
        ratio, width = self.devicePixelRatio(), min(_WIDEST_PICTURE, self.viewport().width() - 50, image.width())
        image = image.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(ratio)
        return image


class Manual(QDialog):
    """Not modal, so that it can stand beside the window."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Gigacycle manual"))
        size_within_screen(self, 1020, 760)
        self._files = [(title, name) for title, name in re.findall(r"\[(.+?)\]\(([\w-]+\.md)\)", _read("README.md"))]
        self.contents = QListWidget()
        self.contents.setAccessibleName(tr("Contents"))
        self.contents.addItems([title for title, _ in self._files])
        self.contents.setSpacing(2)
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 26)
        self.contents.currentRowChanged.connect(self._show_page)
        self.page = _Page(openLinks=False)
        self.page.setAccessibleName(tr("Page"))
        self.page.setFont(font(13))
        self.page.anchorClicked.connect(lambda link: self.open_page(link.path()))
        layout = QHBoxLayout(self)
        layout.addWidget(self.contents)
        layout.addWidget(self.page)

    def open_page(self, name: str) -> None:
        self.show()
        self.raise_()
        self.contents.setCurrentRow(next((row for row, (_, file) in enumerate(self._files) if file == name), 0))

    def _show_page(self, row: int) -> None:
        self.page.setMarkdown(_read(self._files[row][1]))
        document = self.page.document()
        document.setDocumentMargin(18)
        for table in (frame for frame in document.rootFrame().childFrames() if isinstance(frame, QTextTable)):
            look = table.format()
            look.setCellPadding(4)
            look.setBorderBrush(QColor(current_theme().rule))
            table.setFormat(look)
        block = document.begin()
        while block.isValid():
            spacing = block.blockFormat()
            cursor = QTextCursor(block)
            if not (cursor.currentTable() or spacing.nonBreakableLines() or spacing.hasProperty(_CODE)):
                spacing.setTopMargin(20 if spacing.headingLevel() > 1 else 5 if block.textList() else 10)
                spacing.setBottomMargin(5 if block.textList() else 10)
                cursor.setBlockFormat(spacing)
            block = block.next()


def _read(name: str) -> str:
    return (MANUAL / name).read_text(encoding="utf-8")
