"""Tables and lists of facts, a strip for each row."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtGui import QPainter

from fatigue_core.presentation.blocks import Facts, Grid
from fatigue_gui.export.strips import MOST_LINES_TOGETHER, Strip, side_by_side
from fatigue_gui.export.type import BODY, CELL, HEADER, SMALL, STRONG, Type, rule
from fatigue_gui.theme import LIGHT

_PAD = 6.0
_ROW_PAD = 2.0
_GUTTER = 22.0


def _column_widths(table: Grid, styles: Sequence[Type], indents: Sequence[float], width: float) -> list[float]:
    """Narrow columns get what they need; the wide ones share the rest."""
    needs = [
        max(style.width(cell) for cell in set(cells)) + 2 * _PAD + 1
        for style, cells in zip(styles, zip(*table.rows, strict=True), strict=True)
    ]
    for column, title in enumerate(table.header):
        needs[column] = max(needs[column], *(HEADER.width(part) + 2 * _PAD + 1 for part in title.split(" / ")))
    needs = [need + indent - _PAD for need, indent in zip(needs, indents, strict=True)]
    widths, left = list(needs), width
    for rank, column in enumerate(sorted(range(len(needs)), key=needs.__getitem__)):
        widths[column] = min(needs[column], left / (len(needs) - rank))
        left -= widths[column]
    return [each + left / len(widths) for each in widths]


def grid_strips(table: Grid, width: float) -> list[Strip]:
    if not table.rows:
        return []
    styles = [CELL] * len(table.header)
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

    bold = [HEADER] * len(widths)
    header = strip(wrapped(table.header, bold), bold, LIGHT.text, True, None)
    strips = [header]
    for number, row in enumerate(table.rows):
        cells = wrapped(row, styles)
        lines = max(map(len, cells))
        # A short table stays whole, and a long one leaves no single row on a page.
        keep = (
            lines < 4 and number < len(table.rows) - 1 and (len(table.rows) <= 12 or number in (0, len(table.rows) - 2))
        )
        for first in range(0, lines, MOST_LINES_TOGETHER):
            part = [cell[first : first + MOST_LINES_TOGETHER] for cell in cells]
            strips.append(strip(part, styles, LIGHT.rule, keep, header))
    return strips


def fact_strips(facts: Facts, width: float) -> list[Strip]:
    """Row by row, two to a row. A long fact has a row to itself."""
    value_type, half = STRONG if facts.strong else BODY, (width - _GUTTER) / 2
    label_width = min(max((BODY.width(row[0]) for row in facts.rows), default=0) + 16, 0.6 * half)

    def needs(row: tuple[str, ...]) -> float:
        return max(label_width, BODY.width(row[0]) + 8) + value_type.width(row[1]) + SMALL.width(" ".join(row[2:])) + 4

    def cell(row: tuple[str, ...], room: float) -> list[Strip]:
        start = max(label_width, min(BODY.width(row[0]) + 8, 0.7 * room))
        labels, values = BODY.wrap(row[0], start - 6), value_type.wrap(row[1], room - start)

        def strip(first: int) -> Strip:
            own, lines = labels * (first == 0), values[first : first + MOST_LINES_TOGETHER]
            height = max(len(own), len(lines)) * BODY.leading + 2 * _ROW_PAD

            def draw(painter: QPainter) -> None:
                replace(BODY, colour=LIGHT.text if facts.strong else LIGHT.muted).draw(painter, own, 0, _ROW_PAD)
                value_type.draw(painter, lines, start, _ROW_PAD)
                SMALL.draw(painter, [text for text in row[2:] if text], room, _ROW_PAD + 1, to_right=True)
                rule(painter, height, room)

            return Strip(height, draw)

        return [strip(first) for first in range(0, len(values), MOST_LINES_TOGETHER)]

    # Labels that start their values further left may still let every fact share a row.
    spare = min((half - needs(row) for row in facts.rows if needs(row) < half + 0.6 * label_width), default=0)
    label_width += min(spare, 0)
    strips, waiting = [], list(facts.rows)
    while waiting:
        if needs(row := waiting.pop(0)) > half:
            strips += cell(row, width)
        elif waiting and needs(waiting[0]) <= half:
            strips.append(side_by_side(cell(row, half), cell(waiting.pop(0), half), half + _GUTTER))
        else:
            strips += cell(row, half)
    return strips
