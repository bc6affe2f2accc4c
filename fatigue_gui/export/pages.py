"""Flows the report's blocks onto pages. Text is only ever drawn as plain text, so nothing a user typed is markup."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QTextLayout, QTextOption

from fatigue_core.notices import Notice
from fatigue_core.presentation.report import Block, Heading, Paragraph, Picture, Table, Title
from fatigue_gui.plots.figure_view import paint_figure
from fatigue_gui.theme import LIGHT, font

_PAD = 6.0
_ROW_PAD = 2.0
# A longer row may be split, or it might fit on no page.
_MOST_LINES_TOGETHER = 30


@dataclass(frozen=True)
class Strip:
    """A piece that is never split. `draw` paints it with its top left corner at the origin."""

    height: float
    draw: Callable[[QPainter], None]
    keep_with_next: bool = False
    starts_page: bool = False
    # Drawn above this strip when it comes first on a page: its table's header.
    repeat: "Strip | None" = None


@dataclass(frozen=True)
class Type:
    size: int
    bold: bool = False
    colour: str = LIGHT.text

    @property
    def font(self) -> QFont:
        result = font(self.size, self.bold)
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
_STRONG = Type(11, bold=True)
_CELL = Type(10)
_HEADER = Type(10, bold=True)


def rule(painter: QPainter, y: float, width: float, colour: str = LIGHT.rule) -> None:
    painter.setPen(QPen(QColor(colour), 0.7))
    painter.drawLine(QLineF(0, y, width, y))


def paginate(blocks: Sequence[Block], width: float, height: float) -> list[list[Strip]]:
    groups: list[list[Strip]] = [[]]
    for strip in (strip for block in blocks for strip in _strips(block, width)):
        groups[-1].append(strip)
        if not strip.keep_with_next:
            groups.append([])
    pages: list[list[Strip]] = []
    room = 0.0
    for group in filter(None, groups):
        needed = sum(strip.height for strip in group)
        if needed > room or group[0].starts_page:
            pages.append([group[0].repeat] if group[0].repeat else [])
            room = height - sum(strip.height for strip in pages[-1])
        pages[-1] += group
        room -= needed
    return pages


def _strips(block: Block, width: float) -> list[Strip]:
    match block:
        case Title(text, subtitle):
            return [
                Strip(0, lambda _: None, keep_with_next=True, starts_page=True),
                *_text("FATIGUE TEST REPORT", Type(10, True, LIGHT.accent), width, keep=True),
                *_text(text[:400], Type(22, bold=True), width, keep=True),
                *_text(subtitle, Type(11, colour=LIGHT.muted), width),
                _space(8),
            ]
        case Heading(text):
            return [
                _space(12, keep=True),
                *_text(text, Type(13, True, LIGHT.accent), width, keep=True),
                _space(3, keep=True),
            ]
        case Paragraph(text, "formula"):
            return [_space(3, keep=True), *_text(text, BODY, width, keep=True, indent=18), _space(5, keep=True)]
        case Paragraph(text, style):
            return [_space(3, keep=True), *_text(text, SMALL if style == "small" else BODY, width), _space(3)]
        case Picture(figure, caption, large):
            frame = QRectF(0, 0, width, 400 if large else 300)
            picture = Strip(frame.height(), lambda painter: paint_figure(figure, painter, frame), keep_with_next=True)
            return [picture, *_text(caption, SMALL, width), _space(4 if large else 14)]
        case Notice():
            return _notice(block, width)
        case Table():
            return _table(block, width)


def _space(height: float, keep: bool = False) -> Strip:
    return Strip(height, lambda _: None, keep)


def _text(text: str, style: Type, width: float, keep: bool = False, indent: float = 0) -> list[Strip]:
    def strip(lines: list[str]) -> Strip:
        return Strip(len(lines) * style.leading, lambda painter: style.draw(painter, lines, indent, 0), keep)

    return [strip(lines) for lines in _runs(style.wrap(text, width - indent))]


def _runs(lines: list[str]) -> list[list[str]]:
    return [lines[first : first + _MOST_LINES_TOGETHER] for first in range(0, len(lines), _MOST_LINES_TOGETHER)]


def _notice(notice: Notice, width: float) -> list[Strip]:
    def strip(lines: list[str]) -> Strip:
        height = len(lines) * _CELL.leading + 7

        def draw(painter: QPainter) -> None:
            painter.fillRect(
                QRectF(0, 0, width, height), QColor(LIGHT.warning_fill if notice.warning else LIGHT.window)
            )
            painter.fillRect(QRectF(0, 0, 3, height), QColor(LIGHT.warning if notice.warning else LIGHT.rule))
            _CELL.draw(painter, lines, 10, 3.5)

        return Strip(height + 3, draw)

    return [strip(lines) for lines in _runs(_CELL.wrap(notice.text, width - 16))]


def _column_widths(table: Table, styles: Sequence[Type], indents: Sequence[float], width: float) -> list[float]:
    """Narrow columns get what they need; the wide ones share the rest."""
    needs = [
        max(style.width(cell) for cell in set(cells)) + 2 * _PAD + 1
        for style, cells in zip(styles, zip(*table.rows, strict=True), strict=True)
    ]
    for column, title in enumerate(table.header):
        needs[column] = max(needs[column], *(_HEADER.width(part) + 2 * _PAD + 1 for part in title.split(" / ")))
    needs = [need + indent - _PAD for need, indent in zip(needs, indents, strict=True)]
    widths, left = list(needs), width
    for rank, column in enumerate(sorted(range(len(needs)), key=needs.__getitem__)):
        widths[column] = min(needs[column], left / (len(needs) - rank))
        left -= widths[column]
    if not table.header:
        widths[0] = max(widths[0], min(width / 2, width - sum(widths[1:])))
        return [*widths[:-1], width - sum(widths[:-1])]
    return [each + left / len(widths) for each in widths]


def _table(table: Table, width: float) -> list[Strip]:
    if not table.rows:
        return []
    styles = [_CELL] * len(table.header) or [BODY, _STRONG if table.strong else BODY, BODY][: len(table.rows[0])]
    # Text that follows numbers is set in, or the two would run together.
    indents = [
        _PAD * (4 if column - 1 in table.numeric and column not in table.numeric else 1)
        for column in range(len(styles))
    ]
    widths = _column_widths(table, styles, indents, width)

    def strip(
        cells: list[list[str]], row_styles: Sequence[Type], colour: str, keep: bool, repeat: Strip | None
    ) -> Strip:
        height = max(map(len, cells)) * row_styles[0].leading + 2 * _ROW_PAD

        def draw(painter: QPainter) -> None:
            x = 0.0
            for column, (lines, style) in enumerate(zip(cells, row_styles, strict=True)):
                right = column in table.numeric
                style.draw(painter, lines, x + (widths[column] - _PAD if right else indents[column]), _ROW_PAD, right)
                x += widths[column]
            rule(painter, height, width, colour)

        return Strip(height, draw, keep, repeat=repeat)

    def wrapped(row: Sequence[str], row_styles: Sequence[Type]) -> list[list[str]]:
        return [
            row_styles[column].wrap(cell, widths[column] - indents[column] - _PAD) for column, cell in enumerate(row)
        ]

    bold = [_HEADER] * len(widths)
    header = strip(wrapped(table.header, bold), bold, LIGHT.text, True, None) if table.header else None
    strips = [header] if header else []
    for number, row in enumerate(table.rows):
        cells = wrapped(row, styles)
        lines = max(map(len, cells))
        # A short table stays whole, and a long one leaves no single row on a page.
        keep = (
            lines < 4 and number < len(table.rows) - 1 and (len(table.rows) <= 12 or number in (0, len(table.rows) - 2))
        )
        for first in range(0, lines, _MOST_LINES_TOGETHER):
            part = [cell[first : first + _MOST_LINES_TOGETHER] for cell in cells]
            strips.append(strip(part, styles, LIGHT.rule, keep, header))
    return strips
