"""Which rows under a header are specimens, and which are notes or the titles of sections."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.numerals import tidy
from fatigue_core.tables.headers import OUTCOME_ROLES, OWN_HEADER
from fatigue_core.tables.layout import Table
from fatigue_core.tables.numbers import rough_number
from fatigue_core.tables.roles import Roles
from fatigue_core.tables.rows import Row, is_error, starts_as_number

_OWN_SERIES = OWN_HEADER.index("series")


@dataclass(frozen=True)
class Unread:
    """A row that is no specimen, or one that needs correcting."""

    line: int
    text: str
    reason: str
    is_kept: bool = False

    @classmethod
    def of(cls, row: Row, reason: str) -> "Unread":
        return cls(row.line, " | ".join(map(tidy, row.texts))[:200], reason)


@dataclass
class Body:
    rows: list[Row] = field(default_factory=list)
    # For each row, the lone text that last stood over it.
    sections: list[str] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)


def specimen_rows(roles: Roles, notices: list[Notice]) -> Body:
    table, body = roles.table, Body()
    keys = roles.of("stress", "cycles") or roles.of("defect_size")
    names, read = roles.of("specimen"), [*keys, *roles.of("specimen", "series", "unit", *OUTCOME_ROLES)]
    section, elsewhere = "", list[Row]()
    for row in table.body:
        _check_shape(row, table, keys)
        has_numbers = any(starts_as_number(row.own(index)) for index in keys)
        has_numbers |= table.is_own_form and bool(row.own(_OWN_SERIES).strip() and row.own(_OWN_SERIES + 1).strip())
        if has_numbers and not elsewhere and (body.rows or table.is_own_form or not _numbers_the_columns(row)):
            body.rows.append(row)
            body.sections.append(section)
            continue
        own = [text for index, cell in enumerate(row.cells) if index in table.headers and (text := tidy(cell))]
        if not own:
            continue
        if elsewhere or (
            row.after_gap
            and body.rows
            and all(re.fullmatch(r"\D{2,}.*", row.own(index)) for index in keys)
            and len(own) > 1
        ):
            elsewhere.append(row)
            body.unread.append(Unread.of(row, tr("under another heading")))
        elif not has_numbers and _is_unfinished(row, names, read, keys):
            body.rows.append(row)
            body.sections.append(section)
        else:
            section = own[0].strip("#:% ") if len(own) == 1 else section
            body.unread.append(Unread.of(row, tr("a note or title")))
    if len(elsewhere) > 1:
        text = tr(
            "Rows {first} to {last} stand under another heading, and were not read.",
            first=elsewhere[0].line,
            last=elsewhere[-1].line,
        )
        notices.append(Notice("rows_elsewhere", text))
    body.rows = body.rows if table.is_own_form else _filled_down(body.rows, roles, notices)
    return body


def _numbers_the_columns(row: Row) -> bool:
    return len(row.texts) > 2 and [text.strip("()") for text in row.texts] == [
        str(n + 1) for n in range(len(row.texts))
    ]


def _is_unfinished(row: Row, names: list[int], read: list[int], keys: list[int]) -> bool:
    """A specimen without a readable number: planned, still running, or mistyped."""
    name = tidy(row.own(names[0])) if names else ""
    if any(is_error(row.own(index)) for index in keys):
        return True
    if row.texts[0].endswith((":", "=")) or (row.texts[0].startswith(("#", "*")) and len(row.texts) < 3):
        return False
    if row.inherited and any(index in row.inherited for index in keys):
        return bool(name)
    filled = sum(bool(row.own(index).strip()) for index in read)
    return filled > 1 or bool(re.fullmatch(r"[^\s:=]{0,12}\d[^\s:=]{0,8}", name))


def _check_shape(row: Row, table: Table, keys: list[int]) -> None:
    """A stray separator or quotation mark shifts cells into the wrong columns."""
    separator, width = table.sheet.separator, table.width
    if not separator:
        return
    if "".join(row.cells[width:]).strip() and any(starts_as_number(row.own(index)) for index in keys):
        raise InputError(
            tr(
                "row {line} has {cells} cells, but the header has {width}. Put quotation marks around "
                "any cell that holds the separator, such as a number with commas.",
                line=row.line,
                cells=len(row.cells),
                width=width,
            )
        )
    if "\n" not in "".join(row.cells) or (table.is_own_form and len(row.cells) == width):
        return
    for parts in _lines_inside(row, separator, len(row.cells) == width):
        numbers = sum(index < len(parts) and rough_number(parts[index]) is not None for index in keys)
        # Text may run over several lines. A row that was swallowed has numbers where the other rows have them.
        if numbers and (numbers >= min(len(keys), 2) or len(row.cells) != width or len(parts) == width):
            raise InputError(
                tr("a cell in row {line} swallows the rows below it. Look for a stray quotation mark.", line=row.line)
            )


def _lines_inside(row: Row, separator: str, is_whole: bool) -> Iterator[list[str]]:
    """The further lines of its cells, parted as rows. Had a cell's last line been a row, it would end in its column."""
    for index, cell in enumerate(row.cells):
        lines = [line.split(separator) for line in cell.split("\n")[1:]]
        yield from lines[:-1] if is_whole and lines and len(lines[-1]) != index + 1 else lines


def _filled_down(rows: list[Row], roles: Roles, notices: list[Notice]) -> list[Row]:
    """A stress or condition that is written once for each group of rows, as merged cells leave it in a text file."""
    conditions = [index for index in roles.conditions() if len(set(roles.cells(index))) > 1]
    lives = roles.of("cycles")
    for index in [*roles.of("stress", "series"), *conditions[:20]]:
        cells = [row.cell(index).strip() for row in rows]
        written = [cell for cell in cells if cell and cell not in ('"', "〃")]
        blanks = len(cells) - len(written)
        if not written or cells[0] != written[0] or blanks < max(2, len(cells) / 4) or len(set(written)) < len(written):
            continue
        last = ""
        for at, (row, cell) in enumerate(zip(rows, cells, strict=True)):
            if cell in ("", '"', "〃"):
                has_life = any(row.own(each).strip() for each in lives)
                rows[at] = replace(row, inherited={**(row.inherited or {}), index: last}) if has_life else row
            else:
                last = row.cell(index)
        text = tr(
            "Blanks in column {name} were given the value above them. Check that.", name=roles.table.name_of(index)
        )
        notices.append(Notice("filled_down", text))
    return rows
