"""Tables as labs keep them. Each layout holds the same six specimens."""

import math
import zipfile

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from fatigue_core.data.notices import InputError
from fatigue_core.presentation.results import census
from fatigue_core.project.opening import open_file
from fatigue_core.tables.appending import appended
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.importing import Source, read_whole
from tests.helpers import example, series_of, shared, shared_path

STRESS = [400, 400, 350, 350, 300, 300]
CYCLES = [61_000, 92_500, 340_000, 1_250_000, 10_000_000, 10_000_000]
EXPECTED = [(stress, cycles, cycles == 1e7) for stress, cycles in zip(STRESS, CYCLES, strict=True)]


def table(header, row, failure="", runout="", separator=","):
    """`row` is a format with the fields i, s, n, k (kilocycles), m (millions), lg and o."""
    rows = [
        row.format(i=i, s=s, n=n, k=n / 1e3, m=n / 1e6, lg=math.log10(n), o=runout if stopped else failure)
        for i, (s, n, stopped) in enumerate(EXPECTED, 1)
    ]
    return "\n".join([header, *rows]).replace(",", separator) + "\n"


def results(series):
    return [
        (each.stress, each.cycles, each.runout) for each in series.specimens if not each.problem and not each.excluded
    ]


@pytest.fixture
def read(tmp_path):
    def run(content, name="results.csv", **options):
        if content is not None:
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        project, notices = open_file(tmp_path / name, ReadOptions(**options))
        return project.series, {notice.code for notice in notices}

    return run


PLAIN = "{s},{n},{o}"
LAYOUTS = {
    "French": table("Contrainte (MPa),Nombre de cycles,Résultat", PLAIN, "Rupture", "Non rompue", ";").encode("cp1252"),
    "French letters": table("Amplitude de contrainte,Cycles à rupture,État", PLAIN, "R", "NR"),
    "Italian": table("Ampiezza di sforzo [MPa],Numero di cicli,Esito", PLAIN, "rotto", "non rotto"),
    "Spanish": table("Tensión (MPa),Número de ciclos,Rotura", PLAIN, "sí", "no"),
    "Chinese": table("应力幅/MPa,疲劳寿命/次,结果", PLAIN, "断裂", "未断").encode("gbk"),
    "Japanese": table("応力振幅（MPa）,破断繰返し数,備考", PLAIN, "", "未破断").encode("cp932"),
    "German compounds": table("Nennspannungsamplitude in N/mm²,Bruchschwingspielzahl,Durchläufer", PLAIN, "nein", "ja"),
    "bare symbols": table("S,N", "{s},{o}{n}", "", ">"),
    "camel case": table("StressAmplitude_MPa,CyclesToFailure,IsRunout", PLAIN, "F", "T"),
    "kilocycles": table("S,N (kcycles),failed", "{s},{k},{o}", "1", "0"),
    "millions": table("S,N·10⁻⁶,runout", "{s},{m},{o}", "0", "1"),
    "lost superscript": table("S,Cycles (x106),runout", "{s},{m},{o}", "0", "1"),
    "thousands in digits": table("S,Cycles x 1000,runout", "{s},{k},{o}", "0", "1"),
    "ten thousands": table("S,寿命(万次),runout", "{s},{k}e-1,{o}", "0", "1"),
    "log life": table("Sa,log(Nf),runout", "{s},{lg},{o}", "0", "1"),
    "life beside its log": table("Sa,N,lg N,runout", "{s},{n},{lg:.2f},{o}", "0", "1"),
    "reversals": "Sa,Reversals 2Nf,runout\n" + "".join(f"{s},{2 * n},{o:d}\n" for s, n, o in EXPECTED),
    "units row": table("Specimen,Stress,Life,Result\n,[MPa],[10^3 cycles],", "A{i},{s},{k},{o}", "F", "RO"),
    "wrapped header": table("No.,Stress,Cycles to,Run\n,amplitude,failure,out", "{i},{s},{n},{o}", "", "x"),
    "title that mentions a limit": table(
        "Tests to 10^7 cycles,,\nCycles,Stress,Status", "{n},{s},{o}", "failed", "ran out"
    ),
    "settings above": table("Load ratio,-1\nStress,axial,Cycles,1e7\n\nStress,Cycles,Status", PLAIN, "failed", "DNF"),
    "other stresses": table(
        "Mean stress,Max stress,Stress amplitude,Load (kN),Nf,RO", "50,{s}1,{s},{i},{n},{o}", "", "1"
    ),
    "row number as N": table("N,Stress,Cycles,runout", "{i}," + PLAIN, "0", "1"),
    "> in its own column": table("Stress,,Cycles", "{s},{o},{n}", "", ">"),
    "outcome without a header": table("Stress,Cycles", PLAIN, "", "run-out"),
    "footnote mark": table("Stress,Cycles", "{s},{n}{o}", "", "*") + "* test stopped without failure\n",
    "plus": table("Stress,Cycles", "{s},{n}{o}", "", "+"),
    "word after the count": table("Stress,Cycles", "{s} MPa,{n}{o}", "", " (runout)"),
    "codes 1 and 2": table("Stress,Cycles,Status", PLAIN, "2", "1"),
    "letters F and S": table("Stress,Cycles,State", PLAIN, "F", "S"),
    "unknown header over flags": table("Stress,Cycles,Delta", PLAIN, "1", "0"),
    "only failures marked": table("Stress,Cycles,Bruch", PLAIN, "x", ""),
    "remark in a sentence": table("Stress,Cycles,Notes", PLAIN, "failed in gauge", "test stopped after a week"),
    "two columns of lives": "Stress,Cycles (failure),Cycles (run-out)\n"
    + "".join(f"{s},{'' if o else n},{n if o else ''}\n" for s, n, o in EXPECTED),
    "count under run-out": "Stress,Cycles,Runout\n"
    + "".join(f"{s},{'' if o else n},{n if o else ''}\n" for s, n, o in EXPECTED),
    "repeats across": "Stress,N1,N2\n400,61000,92500\n350,340000,1250000\n300,>1e7,>1e7\n",
    "stress once per level": "Stress,Cycles\n400,61000\n,92500\n350,340000\n,1250000\n300,>1e7\n,>1e7\n",
    "failures beside run-outs": "Failures,,,Run-outs,\nS,N,,S,N\n"
    "400,61000,,300,1e7\n400,92500,,300,1e7\n350,340000,,,\n350,1250000,,,\n",
    "section of run-outs": "S,N\n400,61000\n400,92500\n350,340000\n350,1250000\nRun-outs\n300,1e7\n300,1e7\n",
    "German columns of lives": "Sa;N Bruch;N Durchläufer\n"
    + "".join(f"{s};{'' if o else n};{n if o else ''}\n" for s, n, o in EXPECTED),
    "columns of stresses": "Cycles,Stress failed,Stress runout\n"
    + "".join(f"{n},{'' if o else s},{s if o else ''}\n" for s, n, o in EXPECTED),
    "where it failed is no outcome": table("S,N,Failure in grip", "{s},{o}{n},no", "", ">"),
    "legend in the header": table("S,N,Runout (1=no; 0=yes)", PLAIN, "1", "0"),
    "multiplier in a comment": table("# life in kilocycles\nS N runout", "{s} {k} {o}", "0", "1"),
    "count of specimens": "S,N,Number of specimens\n"
    "400,61000,1\n400,92500,1\n350,340000,1\n350,1250000,1\n300,>107,2\n",
    "fitted points below": table("S,N,runout", PLAIN, "0", "1") + "\nBasquin fit\nS,N\n400,7e4\n300,2e6\n",
    "sideways": "Stress," + ",".join(map(str, STRESS)) + "\nCycles,61000,92500,340000,1250000,>1e7,>1e7\n",
    "header on each page": table("S,N,runout", PLAIN, "0", "1").replace("\n350,340", "\nS,N,runout\n350,340"),
    "another table below": table("S,N,runout", PLAIN, "0", "1") + "\nHardness,Depth\n700,0.2\n650,0.5\n",
    "lined up with blanks": table(
        "Stress amplitude   Cycles to failure   Result", "{s:16}   {n:17_}   {o}", "", "no failure"
    ).replace("_", " "),
    "single blanks": table("stress [MPa] cycles runout", "{s} {n} {o}", "0", "1"),
    "decimal commas and blanks": table("", "{s}.0 {n}.0 {o}", "0", "1").replace(".", ","),
    "comment header": table("# run 7\n# stress cycles runout", "{s} {n} {o}", "0", "1"),
    "no header with names": table("", "P{i},{n},{s},{o}", "Bruch", "DL"),
    "grouped by points": table("S;N;DL", "{s};{n:_};{o}", "", "x").replace("_", "."),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_read_alike(read, layout):
    (series,), _ = read(LAYOUTS[layout])
    assert results(series) == EXPECTED
    assert len(series.specimens) == 6


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("Steel,,,Brass,\nS,N,,S,N\n400,>1e7,,200,2e5\n450,1e5,,150,>1e7\n", ["Steel", "Brass"]),
        ("Steel\nS,N\n400,>1e7\n450,1e5\n\nBrass\nS,N\n200,2e5\n150,>1e7\n", ["Steel", "Brass"]),
        ("S,N\nSteel\n400,>1e7\n450,1e5\nBrass\n200,2e5\n150,>1e7\n", ["Steel", "Brass"]),
        ("Material,S,N\nSteel,400,>1e7\n,450,1e5\nBrass,200,2e5\n,150,>1e7\n", ["Steel", "Brass"]),
        ("S,Nf batch A,Nf batch B\n400,>1e7,2e6\n450,1e5,3e4\n", ["Nf batch A", "Nf batch B"]),
    ],
)
def test_several_series(read, content, names):
    all_series, _ = read(content)
    assert [(each.name, len(results(each))) for each in all_series] == [(name, 2) for name in names]


@pytest.mark.parametrize(
    ("header", "unit", "quantity", "stress"),
    [
        ("Δσ (ksi)", "ksi", "range", 400),
        ("Load / kN", "kN", "load", 400),
        ("F [N]", "N", "load", 400),
        ("Max. stress, psi", "ksi", "maximum", 0.4),
        ("Strain amplitude %", "%", "strain", 400),
        ("Last [N/mm2]", "MPa", "amplitude", 400),
    ],
)
def test_units_and_quantities(read, header, unit, quantity, stress):
    (series,), _ = read(f"{header};N\n400;>1e7\n")
    assert (series.unit, series.quantity, series.specimens[0].stress) == (unit, quantity, stress)


def test_the_whole_column_decides_the_number_format(read):
    (series,), _ = read("S;N\n980;>1e7\n1.050;350.000\n1.100;1,5e5\n")
    assert results(series) == [(980, 1e7, True), (1050, 350_000, False), (1100, 150_000, False)]


def test_defect_sizes_alone_and_in_mm(read):
    (series,), _ = read("Inclusion size (mm)\n0.031\n0.044\n")
    assert [each.defect_size for each in series.specimens] == [31, 44]


@pytest.mark.parametrize("remark", ["retest of a run-out", "did not really fail", "run-out, then failed at the grip"])
def test_an_unclear_remark_makes_no_failure(read, remark):
    (series,), codes = read(f"S;N;Remark\n400;1e5;\n300;1e7;run-out\n310;8e6;{remark}\n")
    assert results(series) == [(400, 1e5, False), (300, 1e7, True)]
    assert "bad_rows" in codes


def test_contradicting_marks_make_no_failure(read):
    (series,), _ = read("S,N,Result\n400,1e5,failed\n300,>1e7,failed\n")
    assert "both run-out and failure" in series.specimens[1].problem


def test_sheets_merged_cells_and_hidden_sheets(read, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet("Cover").write_row(0, 0, ["Order", 4711])
        for name in ("Steel", "Brass", "Old"):
            sheet = book.add_worksheet(name)
            sheet.merge_range(2, 1, 2, 2, "Stress / MPa")
            sheet.merge_range(2, 3, 3, 3, "Cycles")
            sheet.write_row(3, 1, ["mean", "amplitude"])
            for row, (stress, cycles, stopped) in enumerate(EXPECTED, 4):
                sheet.write_row(row, 1, [50, stress, cycles, (stopped and "run-out") or ""])
        sheet.hide()
    all_series, codes = read(None, "a.xlsx")
    assert [(each.name, results(each)) for each in all_series] == [("Steel", EXPECTED), ("Brass", EXPECTED)]
    assert "sheets_unused" in codes
    assert len(read(None, "a.xlsx", sheet="old")[0]) == 1


def test_what_a_workbook_says_by_formatting_alone(read, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet, percent = book.add_worksheet(), book.add_format({"num_format": "0.0%"})
        sheet.write_row(0, 0, ["Strain amplitude", "Cycles"])
        sheet.write_column(1, 0, [0.005, 0.004, 0.003], percent)
        sheet.write_rich_string(1, 1, "2×10", book.add_format({"font_script": 1}), "5")
        sheet.write(2, 1, 7e5, book.add_format({"font_strikeout": True}))
        sheet.write(3, 1, 8e6, book.add_format({"num_format": '">"#,##0'}))
    (series,), _ = read(None, "a.xlsx")
    assert (series.unit, results(series)) == ("%", [(0.5, 2e5, False), (0.3, 8e6, True)])
    assert "struck out" in series.specimens[1].excluded


def write_ods(path, rows):
    names = {name: f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0" for name in ("office", "table", "text")}
    spaces = " ".join(f'xmlns:{name}="{address}"' for name, address in names.items())
    body = f'<table:table table:name="A">{rows}</table:table>'
    body = f"<office:body><office:spreadsheet>{body}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")


def ods_row(*cells, more=""):
    def cell(value, span=1):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        attributes = f'table:number-rows-spanned="{span}" office:value-type={kind}'
        return f"<table:table-cell {attributes}><text:p>{value}</text:p></table:table-cell>"

    parts = [
        "<table:covered-table-cell/>" if each is None else cell(*each) if isinstance(each, tuple) else cell(each)
        for each in cells
    ]
    return f"<table:table-row{more}>{''.join(parts)}</table:table-row>"


def test_ods_with_a_merged_stress(read, tmp_path):
    write_ods(
        tmp_path / "a.ods", ods_row("S", "N") + ods_row((400, 2), 61000) + ods_row(None, 92500) + ods_row(300, "≥1e7")
    )
    assert results(read(None, "a.ods")[0][0]) == [*EXPECTED[:2], EXPECTED[-1]]


def test_limits(read, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["S", "N"])
        sheet.write_column(1, 16_000, range(200))
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sheet.xml", bytes(101 * 2**20))
    write_ods(tmp_path / "long.ods", ods_row(400, 1e6, more=' table:number-rows-repeated="900000000"'))
    for content, name, message in [
        (None, "far.xlsx", "3,000,000 cells"),
        (None, "packed.xlsx", "more than 100 MB"),
        (None, "long.ods", "100,000 rows"),
        (b"1" * (20 * 2**20 + 1), "big.csv", "larger than 20 MB"),
        ("S,N\n" + "400,1e6\n" * 100_001, "long.csv", "100,000 rows"),
        ("S,N,series\n" + "".join(f"400,1e6,{number}\n" for number in range(2001)), "many.csv", "2,000 series"),
    ]:
        with pytest.raises(InputError, match=message):
            read(content, name)


STEEL = "german_excel.csv greater_than.txt unicode_text.txt powers_of_ten.csv cross_marks.xlsx no_header.dat"
STEEL += " merged_cells_units_row.xlsx censor_one_means_failed.csv rig_counter_no_outcome.csv"


@pytest.mark.parametrize("name", STEEL.split())
def test_the_shared_layouts_of_20mncr5(name):
    (series,) = open_file(shared_path(f"lab_files/{name}"))[0].series
    found = [(stress, min(cycles, 2e8), stopped) for stress, cycles, stopped in results(series)]
    assert found == results(example("20MnCr5"))


def test_a_dash_is_no_origin(read):
    (series,), _ = read("S;N;origin\n400;1e5;surface\n300;>1e7;-\n350;1e6;–\n")
    assert [each.origin for each in series.specimens] == ["surface", "", ""]


@pytest.mark.parametrize(
    ("name", "clean"),
    [
        ("laminate_kilocycles.csv", "laminate_panel"),
        ("pylife_words.csv", "pylife_demo"),
        ("pylife_no_outcome.csv", "pylife_demo"),
    ],
)
def test_the_public_files(name, clean):
    (series,) = open_file(shared_path(f"lab_files/public_{name}"))[0].series
    assert sorted(results(series)) == sorted(results(shared(clean)))


def test_a_header_in_the_last_comment():
    (series,) = open_file(shared_path("lab_files/public_laminate_comment_header.txt"))[0].series
    assert census(series) == "125 specimens, 10 run-outs"


@given(st.text(alphabet='SN019.,;> \t\n"#xe', max_size=60))
@settings(max_examples=400)
def test_any_text_gives_series_or_a_message(text):
    for content in (text, f"S,N\n{text}"):
        try:
            assert read_whole(Source.of_text("a", content), ReadOptions())[0]
        except InputError as error:
            assert str(error).count(".") >= 1


def test_appending_converts_and_takes_only_what_is_new():
    series = series_of((400, 1e5), (350, 5e5))
    grown, notices = appended(series, series_of((400, 1e5), (350, 5e5), (300, -1e7)), has_ids=True)
    assert (len(grown.specimens), [each.code for each in notices]) == (3, ["already_there"])
    last = appended(series, series_of((50, 1e6), unit="ksi"), has_ids=False)[0].specimens[-1]
    assert (last.specimen, last.stress) == ("T3", pytest.approx(344.738))
