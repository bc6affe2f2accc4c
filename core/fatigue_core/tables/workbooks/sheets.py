"""From the bytes of a workbook to its sheets of rows."""

import lzma
import struct
import zipfile
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import islice, pairwise
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.tables import limits
from fatigue_core.tables.rows import Row, Sheet, cell_name
from fatigue_core.tables.workbooks import compound_file, ods
from fatigue_core.tables.workbooks.archive import Archive
from fatigue_core.tables.workbooks.values_only import bare_worksheets
from fatigue_core.tables.workbooks.worksheet import FilledRow, Locked, Malformed, Merge, Worksheet
from fatigue_core.tables.workbooks.xls import Xls
from fatigue_core.tables.workbooks.xlsx import Xlsx, main_part

_ZIP = b"PK\x03\x04"
_BIFF8 = b"\x00\x06"
# What unpacking and parsing raise for bytes that are not what their format prescribes.
_DAMAGE = (ValueError, LookupError, OverflowError, EOFError, OSError, RuntimeError, struct.error)
_DAMAGE_IN_ARCHIVE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, ParseError, ExpatError)
_ROWS_LOOKED_AT = 200
# So many empty rows or columns part a stray cell from the rest of its sheet.
_FAR_ROWS, _FAR_COLUMNS = 500, 50
_MOST_STRAY_CELLS = 3


@dataclass
class Workbook:
    """The sheets that hold anything. `too_large` names those that hold no results, and are too large to read."""

    sheets: list[Sheet] = field(default_factory=list)
    hidden: list[str] = field(default_factory=list)
    too_large: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, compound_file.SIGNATURE))


def read_workbook(content: bytes, holds_results: Callable[[Sheet], bool]) -> Workbook:
    book = Workbook()
    try:
        worksheets = _worksheets(content, book.notices)
        if len(worksheets) > 1 and _excess(worksheets):
            worksheets = _without_large_others(worksheets, holds_results, book.too_large)
        if excess := _excess(worksheets):
            raise excess
        room, damaged = limits.MOST_CELLS, []
        for each in worksheets:
            try:
                sheet = _sheet(each, each.read(each), room)
            except InputError:
                raise
            except (*_DAMAGE, *_DAMAGE_IN_ARCHIVE):
                damaged.append(each.name)
                continue
            room -= sum(len(row.cells) for row in sheet.rows)
            book.sheets += [sheet] if sheet.rows else []
            book.hidden += [each.name] if each.hidden and sheet.rows else []
        if damaged and not any(map(holds_results, book.sheets)):
            raise Malformed
        if damaged:
            text = tr("Not read, as damaged: sheet {names:quoted}. If it holds results, save it again.", names=damaged)
            book.notices.append(Notice("sheets_damaged", text))
    except InputError:
        raise
    except Locked:
        raise InputError(tr("the workbook has a password. Save a copy without one, and open that.")) from None
    except (*_DAMAGE, *_DAMAGE_IN_ARCHIVE):
        text = tr("this is a damaged workbook, or another kind of archive. Save it again as xlsx or CSV.")
        raise InputError(text) from None
    return book


def _worksheets(content: bytes, notices: list[Notice]) -> list[Worksheet]:
    if content.startswith(_ZIP):
        archive = Archive(content)
        if ods.CONTENT in archive:
            return ods.Ods(archive).worksheets()
        if not main_part(archive).endswith(".bin"):
            return Xlsx(archive).worksheets()
    else:
        container = compound_file.CompoundFile(content)
        if "encryptedpackage" in container:
            raise Locked
        stream = container.read("workbook" if "workbook" in container else "book")
        if stream[4:6] == _BIFF8 or "book" not in container:
            return Xls(stream).worksheets()
    text = tr(
        "Of this kind of workbook only the values are read, without number formats, strike-out, errors or hidden "
        "rows. If those matter, save it as xlsx."
    )
    notices.append(Notice("values_only", text))
    return bare_worksheets(content)


def _excess(worksheets: list[Worksheet]) -> InputError | None:
    is_long = any(each.numbered_rows > limits.MOST_SPECIMENS for each in worksheets)
    if is_long or sum(each.row_count for each in worksheets) > limits.MOST_ROWS + 5 * len(worksheets):
        return limits.too_many_rows()
    return limits.too_many_cells() if sum(each.cell_count for each in worksheets) > limits.MOST_CELLS else None


def _without_large_others(
    worksheets: list[Worksheet], holds_results: Callable[[Sheet], bool], passed: list[str]
) -> list[Worksheet]:
    """A rig's raw record must not put the results beside it past the limits."""
    kept, any_results = [], False
    for each in worksheets:
        top = islice(each.read(each), max(min(_ROWS_LOOKED_AT, 20_000 * each.row_count // (each.cell_count + 1)), 5))
        has_results = holds_results(_sheet(each, top, limits.MOST_CELLS))
        any_results |= has_results
        kept += [each] if has_results or (each.row_count <= _ROWS_LOOKED_AT and each.cell_count < 20_000) else []
        if excess := _excess(kept):
            raise excess
    passed += [each.name for each in worksheets if not any(each is other for other in kept)]
    return kept if any_results else worksheets


def _sheet(worksheet: Worksheet, filled: Iterable[FilledRow], room: int) -> Sheet:
    by_number: dict[int, FilledRow] = {}
    for row in filled:
        if (earlier := by_number.setdefault(row.number, row)) is not row:
            earlier.cells.update(row.cells)
        if len(by_number) > limits.MOST_ROWS:
            raise limits.too_many_rows()
    found = [by_number[number] for number in sorted(by_number)]
    notices = _take_out_strays(found)
    found = [row for row in found if row.cells]
    widths = [max(row.cells) + 1 for row in found]
    if sum(widths) > room or max(widths, default=0) > limits.MOST_COLUMNS:
        raise limits.too_many_cells()
    inherited, spread = _merged(by_number, worksheet.merges, max(widths, default=0))
    rows, last = [], -1
    for (number, cells, hidden), width in zip(found, widths, strict=True):
        texts = [cells.get(column, "") for column in range(width)]
        rows.append(Row(number + 1, texts, number > last + 1, inherited.get(number), spread.get(number), hidden))
        last = number
    if worksheet.ruled:
        text = tr(
            "Conditional formatting may strike out or mark cells in {ranges}, and its rules are not read. "
            "Check the outcomes and exclusions there.",
            ranges=list(dict.fromkeys(worksheet.ruled)),
        )
        notices.append(Notice("rules_unread", text))
    return Sheet(worksheet.name, rows, "", frozenset(worksheet.hidden_columns), notices)


def _take_out_strays(rows: list[FilledRow]) -> list[Notice]:
    """Such as the dot that a slip of the keys leaves in the last row or column."""
    strays: list[tuple[FilledRow, int]] = []
    for at in range(max(len(rows) - _MOST_STRAY_CELLS, 1), len(rows)):
        if rows[at].number - rows[at - 1].number > _FAR_ROWS and all(len(row.cells) == 1 for row in rows[at:]):
            strays += [(row, column) for row in rows[at:] for column in row.cells]
            break
    counts = Counter(column for row in rows for column in row.cells)
    for left, right in pairwise(sorted(counts)[-_MOST_STRAY_CELLS - 1 :]):
        if right - left > _FAR_COLUMNS and sum(counts[at] for at in counts if at >= right) <= _MOST_STRAY_CELLS:
            strays += [(row, column) for row in rows for column in row.cells if column >= right]
            break
    named = [
        tr("{cell} (“{text}”)", cell=cell_name(column, row.number + 1), text=row.cells.pop(column)[:40])
        for row, column in strays
        if column in row.cells
    ]
    return [Notice("stray_cells", tr("Not read, as far from all else: {cells}.", cells=named), False)] if named else []


def _merged(
    rows: dict[int, FilledRow], merges: list[Merge], width: int
) -> tuple[dict[int, dict[int, str]], dict[int, dict[int, str]]]:
    """By row and column, the text of merged cells that begin above, and of those that begin to the left."""
    inherited: dict[int, dict[int, str]] = defaultdict(dict)
    spread: dict[int, dict[int, str]] = defaultdict(dict)
    room, last = limits.MOST_CELLS, max((number for number, row in rows.items() if row.cells), default=0)
    for top, left, bottom, right in merges:
        if top in rows and (text := rows[top].cells.get(left)):
            down, across = range(top + 1, min(bottom, last) + 1), range(left + 1, min(right + 1, width))
            if (room := room - len(down) - len(across)) < 0:
                raise limits.too_many_cells()
            for number in filter(rows.__contains__, down):
                inherited[number][left] = text
            spread[top] |= dict.fromkeys(across, text)
    return inherited, spread
