"""A valid CSV is read as one, and so is a table typed with tabs and spaces."""

import random

import pytest

from fatigue_core.data.notices import InputError
from tests.lab_tables import BASE, PLAIN, csv_of, fitted_rows, outcomes, read, rows_of

TEXTS = [
    "Report 7, part B\nReport 9, part C",
    "first line\n\nthird line, after a blank one",
    "1, 2, 3\n4, 5, 6",
    "checked at\n400,50000,failed",
    'a bar of 1/2", called "long"',
    "a; b; c; d; e; f",
    "a\tb\tc\td\te",
    "a | b | c | d | e",
    "Forged + annealed (1170 K & 2 h) + oil cooled 3 times at 20 30 40",
    "# not a comment\n# nor this",
    "line\n" * 300 + "end",
    "word " * 6000 + "end",
]


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
def test_any_text_in_a_cell(tmp_path, text, separator):
    for columns in (PLAIN | {"Source": text}, {"Source": [text] + ["-"] * 11} | PLAIN):
        (series,), _ = read(tmp_path, csv_of(columns, separator=separator))
        assert (fitted_rows(series), series.specimens[0].own) == (BASE, {"Source": text})


def test_line_breaks_in_the_header(tmp_path):
    headers = ["Stress\namplitude\n(MPa)", "Cycles\r\nto failure", "Test\nresult"]
    (series,), _ = read(tmp_path, csv_of(dict(zip(headers, PLAIN.values(), strict=True))))
    assert fitted_rows(series) == BASE


def test_a_stray_quotation_mark_is_named(tmp_path):
    lines = csv_of(PLAIN | {"Note": "ok"}).splitlines(True)
    for broken in ((3,), (3, 6)):
        content = "".join(line.replace("ok", '"ok') if at in broken else line for at, line in enumerate(lines))
        with pytest.raises(InputError, match="stray quotation mark"):
            read(tmp_path, content)


@pytest.mark.parametrize(
    "columns",
    [
        dict(zip(("stress", "cycles", "runout"), (*list(PLAIN.values())[:2], outcomes(0, 1)), strict=True)),
        PLAIN,
        {"ID": [f"P{number}" for number in range(12)]} | PLAIN | {"Result": outcomes("failed", "no failure")},
        PLAIN | {"Result": outcomes("", "run-out")},
    ],
)
def test_tabs_and_spaces_in_any_mixture(tmp_path, columns):
    for seed in range(60):
        chance = random.Random(seed)
        gaps = chance.sample(["\t", " ", "    ", "\t\t", " \t", "\t "], chance.randint(2, 4))
        header, *rows = rows_of(columns)
        lines = [chance.choice(["\t", "    "]).join(header)]
        lines += ["".join(f"{cell}{chance.choice(gaps)}" for cell in row).rstrip() for row in rows]
        lines[3] = " ".join(map(str, rows[2]))
        (series,), _ = read(tmp_path, "\n".join(lines))
        assert fitted_rows(series) == BASE, lines


def test_counts_that_leave_no_specimen(tmp_path):
    with pytest.raises(InputError, match="no specimens"):
        read(tmp_path, "400,1e5,0,steel\n300,1e7,0,steel\n", columns={"count": "C"})


@pytest.mark.parametrize("row", [["", 24_300, 1], [450, "", 1], ["", 24_300, 1, "see photo"], [450, "", 1, "photo 3"]])
def test_an_empty_cell_between_tabs_shifts_nothing(tmp_path, row):
    columns = {"S": PLAIN["Stress (MPa)"], "N": PLAIN["Cycles"], "Runout": outcomes(0, 1)} | dict.fromkeys(
        ["Note"] * (len(row) > 3), ""
    )
    (series,), _ = read(tmp_path, csv_of(columns, row, separator="\t"))
    last = series.specimens[-1]
    assert (fitted_rows(series), [last.stress or "", last.cycles or "", last.runout]) == (BASE, row[:3])
