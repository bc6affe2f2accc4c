"""A workbook cell means what Excel shows."""

import re

import pytest

from fatigue_core.data.notices import InputError
from tests.core.tables.test_random_layouts import with_prefix
from tests.helpers import ROOT
from tests.lab_tables import (
    BASE,
    CYCLES,
    PLAIN,
    RESULT,
    STRESS,
    dressed_workbook,
    fitted_rows,
    outcomes,
    read,
    rewritten,
    rows_of,
    xlsx_of,
)

STRUCK = {"font_strikeout": True}


def opened(folder, columns, *more, dress=None, change=None):
    content = xlsx_of({"Tests": rows_of(columns, *more)}, dress)
    (series,), notices = read(folder, rewritten(content, change) if change else content, "results.xlsx")
    return series, notices


@pytest.mark.parametrize(
    "code",
    [
        '[>=10000000]">"#,##0;#,##0',
        '[<10000000]0;"> "0',
        "[>=1E7]\\>0.0E+00;0.0E+00",
        "[>9999999]>0;General",
        '[Red][=10000000]"≥ "#,##0;[Blue]#,##0',
        '[<100000]0;[<10000000]0.0,"k";">"0,," Mio."',
        '[>=10000000]#,##0" (DL)";#,##0',
        '[>=10000000]"run-out";0',
        '[>=10000000]0" →";0',
        '[$-407][>=10000000]">"* #,##0_);#,##0_);;@',
        '[>=10000000]">10⁷";0',
    ],
)
def test_a_format_marks_only_the_cells_that_show_its_mark(tmp_path, code):
    series, _ = opened(
        tmp_path, {"Stress": STRESS, "Cycles": [(life, code) for life in CYCLES]}, [360, (2e7 - 1.5e7, code)]
    )
    assert fitted_rows(series) == [*BASE, (360, 5e6, False)]


@pytest.mark.parametrize(
    ("code", "divisor"),
    [
        *((code, 1e6) for code in ('0.00" Mio."', '0.0 "Mio. LW"', "0.0\\ \\M", '0.0" million"', '0.0"×10⁶"')),
        *((code, 1e6) for code in ('0.0" x 10^6"', '0.0"E6"', 'General" Mcycles"', "0.0 [$Mio.-407]", '0.0" млн"')),
        *((code, 1e3) for code in ('0"k"', "0\\k", '#,##0" K"', '0" Tsd."', '0" kcycles"', '0"·10³"')),
        ('0.0"万"', 1e4),
        *((code, 1) for code in ('0,"k"', '0.0,," Mio."', "#,##0,", '0" cycles"', '0" LW"', "0.00E+00", '0;">"0')),
        *((code, 1) for code in ('"N = "0', "#,##0_);[Red](#,##0)", '_-* #,##0_-;-* #,##0_-;_-* "-"_-;_-@_-', "@")),
        *((code, 1) for code in ('0;0;0;">"@', "#\\ ###\\ ##0", "##0.0E+0", '[>=1000000]0.0,,"M";[>=1000]0,"k";0')),
    ],
)
def test_a_unit_in_the_format(tmp_path, code, divisor):
    series, _ = opened(tmp_path, PLAIN | {"Cycles": [(life / divisor, code) for life in CYCLES]})
    assert fitted_rows(series) == BASE


@pytest.mark.parametrize(
    ("code", "unit"),
    [('0" kN"', "kN"), ('"±"0" MPa"', "MPa"), ('0" N/mm²"', "MPa"), ('0\\ "Nm"', "N·m"), ('0" ksi"', "ksi")],
)
def test_the_unit_of_the_stress_in_its_format(tmp_path, code, unit):
    series, _ = opened(tmp_path, {"Amplitude": [(each, code) for each in STRESS], "Cycles": CYCLES, "Result": RESULT})
    assert (fitted_rows(series), series.unit) == (BASE, unit)


@pytest.mark.parametrize("code", ['"run-out";;"failed"', '[=1]"DL";[=0]"Bruch";General', '"x";;', '"yes";"yes";"no"'])
def test_flags_that_show_as_words(tmp_path, code):
    series, _ = opened(tmp_path, {"S": STRESS, "N": CYCLES, "Run-out": [(flag, code) for flag in outcomes(0, 1)]})
    assert fitted_rows(series) == BASE


def reordered(_name, text):
    def backwards(tag):
        return tag[1] + "".join(re.findall(r' [\w:]+="[^"]*"', tag[2])[::-1]) + tag[3]

    return re.sub(r'(<\w+)((?: [\w:]+="[^"]*")+)(/?>)', backwards, text)


WRITERS = {
    "prefix": with_prefix,
    "order of attributes": reordered,
    "single quotes": lambda _, text: text.replace('"', "'"),
    "indented": lambda _, text: re.sub(r"(</\w+>|/>)(?=<)", r"\1\n  ", text),
    "spelt out": lambda _, text: text.replace("<strike/>", '<strike val="true"></strike>'),
    "no places": lambda _, text: re.sub(r' r="[A-Z]*\d+"', "", text),
    "strict": lambda _, text: text.replace(
        "schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main"
    ),
    "blank values": lambda _, text: text.replace("</row>", '<c><v> </v></c><c t="s"><v/></c></row>'),
    "strike switched off": lambda _, text: text.replace("<font><sz", '<font><strike val="0"/><sz'),
    "wrong dimension": lambda _, text: re.sub(r'dimension ref="[^"]*"', 'dimension ref="A1:XFD1048576"', text),
    "empty rows": lambda _, text: text.replace(
        "</sheetData>", '<row r="1048576" hidden="1"><c r="XFD1048576" s="1"/></row></sheetData>'
    ),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_any_way_to_write_the_xml(tmp_path, writer):
    lives = [(life, '">"0') if life == 1e7 else life for life in CYCLES]
    series, notices = opened(
        tmp_path, {"S": STRESS, "N": lives}, [(450, STRUCK), (900, STRUCK)], change=WRITERS[writer]
    )
    assert (fitted_rows(series), list(notices)) == (BASE, ["struck_out"])


@pytest.mark.parametrize(
    "row", [[(450, STRUCK), 900, "failed"], [450, (900, STRUCK), "failed"], [450, 900, ("failed", STRUCK)]]
)
def test_one_struck_cell_excludes_its_row(tmp_path, row):
    series, notices = opened(tmp_path, PLAIN, row)
    assert (fitted_rows(series), "Row 14" in notices["struck_out"]) == (BASE, True)


@pytest.mark.parametrize("options", [{"hidden": True}, {"hidden": True, "level": 1, "collapsed": True}])
def test_hidden_rows(tmp_path, options):
    series, notices = opened(
        tmp_path, PLAIN, [450, 900, "failed"], dress=lambda _, sheet: sheet.set_row(13, None, None, options)
    )
    assert (fitted_rows(series), "Row 14" in notices["hidden_rows"]) == (BASE, True)


def test_a_hidden_column_is_not_preferred(tmp_path):
    old = {"Stress": [2 * each for each in STRESS]}
    series, _ = opened(tmp_path, old | PLAIN, dress=lambda _, sheet: sheet.set_column(0, 0, options={"hidden": True}))
    assert fitted_rows(series) == BASE


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#SPILL!", "#NUM!"])
@pytest.mark.parametrize("row", [["#N/A", 900, ""], [450, "#N/A", ""], [450, 900, "#N/A"], ["#N/A"] * 3])
def test_an_error_is_named(tmp_path, row, error):
    columns = {"S": STRESS, "N": CYCLES, "Run-out": outcomes("", "x")}
    series, notices = opened(tmp_path, columns, row, change=lambda _, text: text.replace("#N/A", error))
    assert (fitted_rows(series), error in notices["bad_rows"]) == (BASE, True)


def test_a_struck_or_failed_condition_is_named(tmp_path):
    hardness = [700, "#N/A", (650, STRUCK)] + [700] * 9
    series, notices = opened(tmp_path, PLAIN | {"Hardness": hardness})
    assert (fitted_rows(series), [each.hardness for each in series.specimens[:3]]) == (BASE, [700, None, None])
    assert "#N/A" in notices["bad_rows"]


def test_a_rule_that_strikes_out_is_named(tmp_path):
    def dress(book, sheet):
        rule = {"type": "formula", "criteria": "=$B2<30000", "format": book.add_format(STRUCK)}
        sheet.conditional_format("A2:C13", rule)

    assert "A2:C13" in opened(tmp_path, PLAIN, dress=dress)[1]["rules_unread"]


@pytest.mark.parametrize(
    ("column", "row"), [("XFD", 1_048_576), ("B", 1_048_576), ("XFD", 1), ("XFD", 6), ("ZZ", 70_000)]
)
@pytest.mark.parametrize("stray", [".", 0, 123_456, "checked by AB"])
def test_a_stray_cell(tmp_path, column, row, stray):
    cell = f'<row r="{row}"><c r="{column}{row}" t="str"><v>{stray}</v></c></row></sheetData>'
    series, notices = opened(tmp_path, PLAIN, change=lambda _, text: text.replace("</sheetData>", cell))
    assert (fitted_rows(series), len(series.specimens)) == (BASE, 12)
    assert f"{column}{row}" in notices["stray_cells"]


OTHER_SHEETS = {
    "Cover": [["Fatigue tests"], ["Order", 4711], ["Stress ratio", -1], ["Cycles", 1e7]],
    "Tensile": [
        ["Specimen", "Yield stress (MPa)", "UTS (MPa)", "Result"],
        ["Z1", 640, 820, "OK"],
        ["Z2", 650, 830, "OK"],
    ],
    "Static": [["Specimen", "Stress (MPa)", "Status"], ["Z1", 640, "approved"], ["Z2", 650, "draft"]],
    "Chemistry": [["C", "S", "P", "N", "Nb"], [0.2, 0.01, 0.02, 0.008, 0.03], [0.21, 0.012, 0.015, 0.007, 0.02]],
    "Record": [["Cycle", "Force (kN)"], *([100 * n, 5 + n % 3] for n in range(30))],
    "Hysteresis": [["Cycle", "Strain", "Stress"], *([1 + n // 20, n % 20 / 1e3, n % 20 * 30] for n in range(60))],
    "Crack": [
        ["Cycles", "Crack length (mm)", "Load (kN)"],
        *([round(1e4 * n**1.3), 2 + n / 5, 12] for n in range(1, 20)),
    ],
    "Template": [["Specimen", "Stress (MPa)", "Cycles", "Result"], *([f"P{n}"] for n in range(9))],
    "Zeros": [["Stress (MPa)", "Cycles"], *([0, 0] for _ in range(9))],
    "Errors": [["Stress (MPa)", "Cycles"], [400, "#N/A"], [300, "#N/A"]],
    "Curve": [["Stress (MPa)", "Cycles"], *([900 * 10 ** (-n / 20), 10 ** (4 + n / 4)] for n in range(13))],
    "Parameters": [["Stress (MPa)", "N (50 %)", "N (10 %)"], [400, 1.2e6, 4e5], [450, 2.1e5, 9e4], [500, 4e4, 2e4]],
    "Calibration": [["Load (kN)", "Cycles (h)"], [1, 5], [2, 5], [3, 5]],
    "Legend": [["Column", "Meaning"], ["Stress", "amplitude in MPa"], ["Cycles", "to failure"]],
}


@pytest.mark.parametrize("name", OTHER_SHEETS)
def test_a_sheet_without_results_is_named_and_passed_over(tmp_path, name):
    content = xlsx_of({name: OTHER_SHEETS[name], "Tests": rows_of(PLAIN)})
    (series,), notices = read(tmp_path, content, "results.xlsx")
    assert (fitted_rows(series), name in notices["sheets_unused"]) == (BASE, True)


def test_a_damaged_or_huge_sheet_does_not_take_the_others_along(tmp_path):
    content = xlsx_of({"Tests": rows_of(PLAIN), "Notes": [["Order", 4711]]})
    for rows in ("<row><c><v>1</v></c></row>" * 110_000, '<row r="x"><c t="s"><v>999</v></c></row>', "<row>"):

        def change(name, text, rows=rows):
            return text.replace("</sheetData>", f"{rows}</sheetData>") if "sheet2" in name else text

        (series,), notices = read(tmp_path, rewritten(content, change), "results.xlsx")
        assert (fitted_rows(series), "Notes" in "".join(notices.values())) == (BASE, True)


def test_entities_are_refused(tmp_path):
    def change(name, text):
        return text.replace("<sst", '<!DOCTYPE sst [<!ENTITY a "aaaa">]><sst') if "shared" in name else text

    with pytest.raises(InputError, match="damaged workbook"):
        opened(tmp_path, PLAIN, change=change)


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_the_three_kinds_of_workbook_read_alike(tmp_path, kind):
    (expected,), notices = read(tmp_path, dressed_workbook(), "dressed.xlsx")
    assert fitted_rows(expected) == [*BASE, (440, 52_345, False), (460, 2e5, False), (460, 150_000, False)]
    assert {"struck_out", "hidden_rows", "struck_text", "stray_cells", "bad_rows", "sheets_unused"} <= notices.keys()
    (series,), found = read(tmp_path, (ROOT / f"tests/data/dressed.{kind}").read_bytes(), f"dressed.{kind}")
    assert (series, found) == (expected, notices)
