"""Type for paper. Text is only ever drawn as plain text, so nothing that a user typed is markup."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QTextLayout, QTextOption

from fatigue_gui.theme import LIGHT, font


@dataclass(frozen=True)
class Type:
    size: int
    bold: bool = False
    colour: str = LIGHT.text

    italic: bool = False

    @property
    def font(self) -> QFont:
        result = font(self.size, self.bold)
        result.setItalic(self.italic)
        # Hinted widths hold for the screen only, and space printed letters unevenly.
        result.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        # A search of the PDF for "fit" would miss the word with its ligature.
        result.setFeature(QFont.Tag("liga"), 0)
        return result

    @property
    def leading(self) -> float:
        return self.size * 1.38

    def width(self, text: str) -> float:
        return QFontMetricsF(self.font).horizontalAdvance(text)

    def elided(self, text: str, width: float) -> str:
        return QFontMetricsF(self.font).elidedText(text, Qt.TextElideMode.ElideRight, width)

    def wrap(self, text: str, width: float) -> list[str]:
        if "\n" not in text and self.width(text) <= width:
            return [text]
        lines = []
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        for paragraph in text.splitlines():
            layout = QTextLayout(paragraph, self.font)
            layout.setTextOption(option)
            layout.beginLayout()
            # Qt counts in UTF-16 units.
            units = paragraph.encode("utf-16-le", errors="replace")
            while (line := layout.createLine()).isValid():
                line.setLineWidth(width)
                piece = units[2 * line.textStart() : 2 * (line.textStart() + line.textLength())]
                lines.append(piece.decode("utf-16-le", errors="replace").rstrip())
            layout.endLayout()
        return lines

    def draw(self, painter: QPainter, lines: Sequence[str], x: float, y: float, to_right: bool = False) -> None:
        painter.setFont(self.font)
        painter.setPen(QColor(self.colour))
        for number, line in enumerate(lines):
            painter.drawText(QPointF(x - self.width(line) * to_right, y + number * self.leading + self.size), line)


BODY = Type(11)
SMALL = Type(10, colour=LIGHT.muted)
STRONG = Type(11, bold=True)
CELL = Type(10)
HEADER = Type(10, bold=True)


def rule(painter: QPainter, y: float, width: float, colour: str = LIGHT.rule) -> None:
    painter.setPen(QPen(QColor(colour), 0.7))
    painter.drawLine(QLineF(0, y, width, y))
