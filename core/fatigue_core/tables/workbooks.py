"""The sheets of an xlsx, xls or ods workbook."""

import io
import math
import zipfile
import zlib
from collections import defaultdict
from datetime import date, time, timedelta

from fatigue_core.data.formatting import exact
from fatigue_core.data.notices import InputError
from fatigue_core.tables import limits
from fatigue_core.tables.extents import Merge, check_archive
from fatigue_core.tables.formatting import with_formatting_spelt_out
from fatigue_core.tables.rows import Row, Sheet, Typed

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def workbook_sheets(content: bytes) -> tuple[list[Sheet], list[str]]:
    """The sheets that hold anything, and the names of those that are hidden."""
    import python_calamine as calamine

    sheets, hidden = [], []
    try:
        ods_merges = check_archive(content) if content.startswith(_ZIP) else []
        content = with_formatting_spelt_out(content) if content.startswith(_ZIP) else content
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        for number, about in enumerate(book.sheets_metadata):
            if about.typ != calamine.SheetTypeEnum.WorkSheet:
                continue
            found = book.get_sheet_by_name(about.name)
            if found.end and (found.end[0] + 1) * (found.end[1] + 1) > limits.MOST_CELLS:
                raise limits.too_many_cells(f"sheet “{about.name}”")
            merges = ods_merges[number] if number < len(ods_merges) else found.merged_cell_ranges or []
            if rows := _rows([list(map(_text, row)) for row in found.to_python(skip_empty_area=False)], merges):
                sheets.append(Sheet(about.name, rows))
                hidden += [about.name] if about.visible != calamine.SheetVisibleEnum.Visible else []
            if sum(len(sheet.rows) for sheet in sheets) > limits.MOST_ROWS + 5 * len(sheets):
                raise limits.too_many_rows("the workbook")
    except calamine.PasswordError:
        raise InputError("the workbook has a password. Save a copy without one, and open that.") from None
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, UnicodeError):
        raise _damaged() from None
    except BaseException as error:
        # The library's own faults arrive as this class, which cannot be imported.
        if type(error).__name__ != "PanicException":
            raise
        raise _damaged() from None
    return sheets, hidden


def _damaged() -> InputError:
    return InputError("this is a damaged workbook, or another kind of archive. Save it again as xlsx or CSV.")


def _text(value: object) -> str:
    if isinstance(value, str):
        return value
    # Most cells are these, and the general way takes four times as long.
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return Typed(int(value))
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, date | time | timedelta):
        # So worded that it can never pass for a number.
        return f"date {value}"
    assert isinstance(value, int | float)
    return Typed(exact(float(f"{value:.15g}"))) if math.isfinite(value) else str(value)


def _rows(grid: list[list[str]], merges: list[Merge]) -> list[Row]:
    inherited: dict[int, dict[int, str]] = defaultdict(dict)
    spread: dict[int, dict[int, str]] = defaultdict(dict)
    room = limits.MOST_CELLS
    for (top, left), (bottom, right) in merges:
        if top < len(grid) and left < len(grid[top]) and (text := grid[top][left]):
            down, across = range(top + 1, min(bottom + 1, len(grid))), range(left + 1, min(right + 1, len(grid[top])))
            if (room := room - len(down) - len(across)) < 0:
                raise limits.too_many_cells("a sheet's merged area")
            for row in down:
                inherited[row][left] = text
            spread[top] |= dict.fromkeys(across, text)
    filled = [bool("".join(cells).strip()) for cells in grid]
    return [
        Row(at + 1, cells, at > 0 and not filled[at - 1], inherited.get(at), spread.get(at))
        for at, cells in enumerate(grid)
        if filled[at]
    ]
