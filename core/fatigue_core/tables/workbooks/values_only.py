"""The rarer kinds of workbook, xlsb and Excel 95, whose bare values a library gives."""

import io
from functools import partial

from fatigue_core.tables import limits
from fatigue_core.tables.workbooks.number_formats import number_text
from fatigue_core.tables.workbooks.worksheet import FilledRow, Locked, Malformed, Merge, Worksheet


def bare_worksheets(content: bytes) -> list[Worksheet]:
    import python_calamine as calamine

    sheets = []
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        for about in (each for each in book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet):
            found = book.get_sheet_by_name(about.name)
            if found.end and (found.end[0] + 1) * (found.end[1] + 1) > limits.MOST_CELLS:
                raise limits.too_many_cells()
            rows = [
                FilledRow(number, cells)
                for number, values in enumerate(found.to_python(skip_empty_area=False))
                if (cells := {at: text for at, value in enumerate(values) if (text := _text(value)).strip()})
            ]
            size = len(rows), sum(len(row.cells) for row in rows)
            merges = [Merge(*first, *last) for first, last in found.merged_cell_ranges or ()]
            hidden = about.visible != calamine.SheetVisibleEnum.Visible
            sheets.append(
                Worksheet(about.name, hidden, *size, partial(lambda rows, _: iter(rows), rows), merges=merges)
            )
    except calamine.PasswordError:
        raise Locked from None
    except BaseException as error:
        # The library's own faults arrive as a class that cannot be imported.
        if isinstance(error, calamine.CalamineError) or type(error).__name__ == "PanicException":
            raise Malformed from None
        raise
    return sheets


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return number_text(float(value)) if isinstance(value, int | float) else str(value)
