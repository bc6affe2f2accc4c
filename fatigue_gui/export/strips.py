"""The pieces that pages are filled with."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from fatigue_core.data.notices import Notice
from fatigue_gui.export.type import CELL, Type
from fatigue_gui.theme import LIGHT

# A longer run of lines may be split, or it might fit on no page.
MOST_LINES_TOGETHER = 30


@dataclass(frozen=True)
class Strip:
    """A piece that is never split. `draw` paints it with its top left corner at the origin."""

    height: float
    draw: Callable[[QPainter], None]
    keep_with_next: bool = False
    starts_page: bool = False
    # Drawn above this strip when it comes first on a page: its table's header.
    repeat: "Strip | None" = None


def space(height: float, keep: bool = False) -> Strip:
    return Strip(height, lambda _: None, keep)


def text_strips(text: str, style: Type, width: float, keep: bool = False, indent: float = 0) -> list[Strip]:
    def strip(lines: list[str]) -> Strip:
        return Strip(len(lines) * style.leading, lambda painter: style.draw(painter, lines, indent, 0), keep)

    return [strip(lines) for lines in _runs(style.wrap(text, width - indent))]


def _runs(lines: list[str]) -> list[list[str]]:
    return [lines[first : first + MOST_LINES_TOGETHER] for first in range(0, len(lines), MOST_LINES_TOGETHER)]


def notice_strips(notice: Notice, width: float) -> list[Strip]:
    def strip(lines: list[str]) -> Strip:
        height = len(lines) * CELL.leading + 7

        def draw(painter: QPainter) -> None:
            painter.fillRect(
                QRectF(0, 0, width, height), QColor(LIGHT.warning_fill if notice.warning else LIGHT.window)
            )
            painter.fillRect(QRectF(0, 0, 3, height), QColor(LIGHT.warning if notice.warning else LIGHT.rule))
            CELL.draw(painter, lines, 10, 3.5)

        return Strip(height + 3, draw)

    return [strip(lines) for lines in _runs(CELL.wrap(notice.text, width - 16))]


def side_by_side(left: list[Strip], right: list[Strip], offset: float) -> Strip:
    def draw(painter: QPainter) -> None:
        draw_strips(painter, left)
        painter.translate(offset, 0)
        draw_strips(painter, right)

    return Strip(max(sum(strip.height for strip in column) for column in (left, right)), draw)


def draw_strips(painter: QPainter, strips: Iterable[Strip]) -> None:
    top = 0.0
    for strip in strips:
        painter.save()
        painter.translate(0, top)
        strip.draw(painter)
        painter.restore()
        top += strip.height
