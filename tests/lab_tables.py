"""One invented series, and tables that hold it in the layouts that labs use."""

import io
import zipfile

import xlsxwriter

from fatigue_core.project.opening import open_file
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.grid import join_rows

STRESS = [510, 510, 470, 470, 430, 430, 400, 400, 385, 385, 370, 370]
LIFE = [24_300, 38_900, 71_600, 133_400, 287_100, 604_900, 1_731_000, 1e7, 4_108_000, 1e7, 1e7, 1e7]
BASE = [(stress, life, life == 1e7) for stress, life in zip(STRESS, LIFE, strict=True)]
FAILURES = [row for row in BASE if not row[2]]
CYCLES = [int(life) for life in LIFE]


def outcomes(failure="failed", runout="run-out"):
    return [runout if stopped else failure for *_, stopped in BASE]


RESULT = outcomes()
PLAIN = {"Stress (MPa)": STRESS, "Cycles": CYCLES, "Result": RESULT}


def rows_of(columns, *more):
    """From columns by header, as a dict or as pairs. One that is no list holds the same in each row."""
    pairs = list(columns.items() if isinstance(columns, dict) else columns)
    count = max(len(cells) for _, cells in pairs if isinstance(cells, list))
    cells = [each if isinstance(each, list) else [each] * count for _, each in pairs]
    return [[header for header, _ in pairs], *map(list, zip(*cells, strict=True)), *more]


def csv_of(columns, *more, separator=","):
    return join_rows(([str(cell) for cell in row] for row in rows_of(columns, *more)), separator)


def twice(columns, factor=0.7):
    """A second material under the first, and `columns` to tell the two apart."""
    second = [round(stress * factor) for stress in STRESS]
    told = {header: [cell for each in pair for cell in ([each] * 12)] for header, pair in columns.items()}
    return {**told, "Stress (MPa)": STRESS + second, "Cycles": CYCLES * 2, "Result": RESULT * 2}


def xlsx_of(sheets, dress=None):
    """`sheets` has rows by name. A cell may be (value, format), and `dress` is called with the book and each sheet."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    value, look = cell if isinstance(cell, tuple) else (cell, None)
                    look = look and book.add_format({"num_format": look} if isinstance(look, str) else look)
                    if isinstance(value, str) and value.startswith("#N/A"):
                        sheet.write_formula(row, column, "=NA()", look, value)
                    else:
                        sheet.write(row, column, value, look)
            if dress:
                dress(book, sheet)
    return output.getvalue()


def rewritten(content, change):
    """A zipped workbook after `change(name, text)` on each of its parts."""
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as copy:
        for name in source.namelist():
            copy.writestr(name, change(name, source.read(name).decode()))
    return output.getvalue()


def dressed_workbook():
    """With all that formatting can say. LibreOffice 7.4 saved it as `dressed.xls` and `dressed.ods` in tests/data."""
    struck = {"font_strikeout": True}
    columns = {
        "Specimen": [(number, '"P"00') for number in range(1, 13)],
        "Stress": [(stress, '0" MPa"') for stress in STRESS],
        "Cycles": [(life / 1e6, '[>=10]">"0" Mio.";0.0" Mio."') for life in LIFE],
        "Strain amplitude": [(stress / 1e5, "0.0%") for stress in STRESS],
        "Date": (45352, "yyyy-mm-dd"),
        "Rig": [f"Rig 𝛼{number % 2} " + "слово " * (300 * (number > 8) + number) for number in range(12)],
    }
    more = [
        ["P13", (450, struck), (900, struck)],
        ["P14", 450, 800],
        ["P15", 450, "#N/A"],
        ["P16", 440, (52_345, '0,"k"')],
    ]

    def dress(book, sheet):
        if sheet.name == "Tests":
            sheet.set_row(14, options={"hidden": True})
            sheet.merge_range(17, 1, 18, 1, 460, book.add_format())
            sheet.write_column(17, 0, ["P17", "P18"])
            sheet.write_rich_string(17, 2, "2×10", book.add_format({"font_script": 1}), "5")
            sheet.write_rich_string(18, 2, book.add_format(struck), "1500", " 150000")
            sheet.write(60_000, 200, ".")
        elif sheet.name == "Old":
            sheet.hide()

    return xlsx_of({"Tests": rows_of(columns, *more), "Cover": [["Order", 4711]], "Old": rows_of(PLAIN)}, dress)


def read(folder, content, name="results.csv", **options):
    """The series, and the text of the notices by code."""
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    project, notices = open_file(path, ReadOptions(**options))
    return project.series, {notice.code: notice.text for notice in notices}


def fitted_rows(series):
    return [(each.stress, each.cycles, each.runout) for each in series.specimens if not (each.problem or each.excluded)]
