import pytest
from hypothesis import given
from hypothesis import strategies as st

from fatigue_core import InputError, Series, Specimen, read_series
from fatigue_core.data.numerals import tidy
from fatigue_core.project.opening import open_file
from fatigue_core.tables import clipboard
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.importing import Source, read_whole
from fatigue_core.tables.outcome_words import outcome_in
from fatigue_core.tables.writer import specimens_csv
from tests.helpers import series_of

EXPECTED = [(460.5, 1_198_000, False), (430, 10_000_000, True)]


@pytest.fixture
def read(tmp_path):
    def run(content, **options):
        path = tmp_path / "results.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        project, notices = open_file(path, ReadOptions(**options))
        return project.series, {notice.code for notice in notices}

    return run


def results(series):
    return [(each.stress, each.cycles, each.runout) for each in series.specimens]


@pytest.mark.parametrize(
    "content",
    [
        "stress,cycles,runout\n460.5,1198000,0\n430,1e7,1\n",
        "\ufeffCycles , STRESS,Run-out\r\n1198000,460.5,no\r\n\r\n10000000,430,yes",
        "stress\tcycles\trunout\r460.5\t1198000\t\r430\t1e7\tx\r".encode("utf-16"),
        "Prüfung 7\nSpannung [N/mm²];Lastspielzahl;Ergebnis\n460,5;1.198.000;Bruch\n430,0;10.000.000;DL\n".encode(
            "cp1252"
        ),
        'Sa (MPa),Nf\n460.5,"1,198,000",\n430,">10,000,000"\n',
        "sep=;\nstress;cycles;failed\n460.5;1198000;1\n430;1e7;0\n",
        "stress,cycles,remarks\n460.5,1198000,\n430,1e7,no failure\n",
    ],
)
def test_layouts_read_alike(read, content):
    (series,), _ = read(content)
    assert results(series) == EXPECTED
    assert not any(each.faults for each in series.specimens)


def test_flags_settle_what_the_file_leaves_open(read):
    (series,), _ = read(
        "P,Q\n460.5,1198000\n430,1e7\n", columns={"stress": "p", "cycles": "Q"}, unit="kN", runout_at=1e7
    )
    assert (results(series), series.unit, series.quantity) == (EXPECTED, "kN", "load")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (b"PK\x03\x04abc", "workbook"),
        (b"\x89PNG\x00\x01\x02abcdefghijklmnop", "not a text table"),
        ("stress,cycles,runout\n", "no specimens"),
        ("log_likelihood,cycles\n1,2\n", "--column stress=HEADER"),
        ("max stress,stress range,cycles\n1,2,3\n", "could each be the stress"),
        ("stress,life (h),runout\n460,12,0\n", "--column cycles=HEADER"),
        ("stress (x10^3 psi),cycles,runout\n46,1e6,0\n", "--unit"),
        ("stress;kilocycles;runout\n460;1.250;0\n", "--decimal"),
        ("stress,cycles\n460,1198000\n430,1e7\n", "--runout-at"),
        ("stress,cycles,flag\n460,1198000,0\n430,7654321,1\n", "--column runout=flag"),
        (
            "stress,cycles,censor\n460,1198000,1\n450,3198000,0\n440,2e6,0\n430,1e7,1\n",
            "whether its flags mark failures or run-outs",
        ),
        ("stress,cycles,runout\n460,1,198,000,0\n", "row 2 has 5 cells"),
        ("stress;cycles;runout\n1,250;1000;0\n", "column “stress”, “1,250”"),
        ("stress,cycles,runout,unit\n460,1e6,0,MPa\n60,1e6,0,ksi\n", "row 3 brings a second unit"),
        ("stress (furlongs),cycles,runout\n460,1e6,0\n", "--unit"),
        ('id,stress,cycles,runout\n"A,460,1e6,0\nB,450,2e6,0\nC,440,3e6,0\n', "stray quotation mark"),
    ],
)
def test_doubt_ends_in_a_message_that_names_the_file(read, content, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(content)
    assert str(refusal.value).startswith("results.csv: ")


def test_bad_rows_are_kept_and_marked(read):
    (series,), codes = read("stress,cycles,runout\n46O,1e6,0\n450,,0\n440,1e6,maybe\n-5,1e6,0\n430,2e6,\n420,3e6,1\n")
    assert [bool(each.problem) for each in series.specimens] == [True] * 5 + [False]
    assert series.specimens[0].shown("stress") == "46O"
    assert "bad_rows" in codes


def test_assumptions_are_reported(read, tmp_path):
    assert read("stress,cycles\n460,1198000\n430,7654321\n")[1] == {"no_outcome"}
    assert read("stress,cycles,runout,operator\n460,1e6,0,night shift\n")[1] == {"columns_unused"}
    with pytest.warns(UserWarning, match="operator"):
        read_series(tmp_path / "results.csv")


def test_a_row_of_totals_is_not_fitted(read):
    (series,), codes = read("id,stress,cycles,runout\nA,460,1e6,0\nB,440,2e6,0\nTotal,900,3e6,0\n")
    assert [bool(each.excluded) for each in series.specimens] == [False, False, True]
    assert codes == {"summary_row"}


def test_a_series_column_makes_several_series(read):
    all_series, _ = read("stress,cycles,runout,series,unit\n460,1e6,0,A,MPa\n60,1e6,0,B,ksi\n450,2e6,0,A,MPa\n")
    assert [(each.name, each.unit, len(each.specimens)) for each in all_series] == [("A", "MPa", 2), ("B", "ksi", 1)]


WORDS = st.text(alphabet="ab=+-@'\",;#σЖ 1", max_size=6).map(tidy)
SIZES = st.floats(1e-3, 1e9) | st.integers(1000, 9999).map(lambda n: n / 1000)
SPECIMENS = st.builds(
    Specimen,
    specimen=WORDS,
    stress=SIZES,
    cycles=st.none() | st.floats(1, 1e12),
    runout=st.booleans(),
    origin=WORDS,
    defect_size=st.none() | SIZES,
    excluded=st.sampled_from(["", "grip slipped", "=bad"]),
    comment=WORDS,
)


@given(st.lists(SPECIMENS, min_size=1, max_size=6))
def test_what_is_written_reads_back_unchanged(specimens):
    series = Series("=Batch, 1", tuple(specimens), "ksi")
    assert read_whole(Source.of_text("other", specimens_csv([series])), ReadOptions())[0] == [series]


def test_no_text_becomes_a_formula():
    assert "\n'=1+2,500," in specimens_csv([Series(specimens=(Specimen("=1+2", 500, 1e6),))])


COLUMNS = ["specimen", "stress", "cycles", "runout", "origin"]


def pasted(text, series=None, targets=(), start="stress", mark="."):
    return clipboard.paste(series or Series(), clipboard.pasted_rows(text), targets, COLUMNS, start, mark)[0]


def test_a_pasted_block_finds_its_ids_and_origins():
    series = pasted("D1\t460,5\t1.198.000\tpore\nD2\t430\t>1e7\t\n")
    assert results(series) == EXPECTED
    assert [(each.specimen, each.origin) for each in series.specimens] == [("D1", "pore"), ("D2", "")]


def test_a_blank_cell_in_a_pasted_column_keeps_the_rows_in_step():
    series = pasted("a\n\nc\n", series_of((1, 9), (2, 8), (3, 7)), [0, 1, 2], "origin")
    assert [each.origin for each in series.specimens] == ["a", "", "c"]


def test_a_block_that_is_too_wide_is_refused_whole():
    with pytest.raises(InputError, match="Nothing was pasted"):
        pasted("460\t1e6\t0\tpore\textra")


@pytest.mark.parametrize("columns", [COLUMNS, ["stress", "cycles"]])
def test_copied_runouts_stay_runouts(columns):
    text = clipboard.copied(series_of((460.5, 1_198_000), (430, -1e7)).specimens, columns, ",")
    assert results(pasted(text, start=columns[0])) == EXPECTED


@pytest.mark.parametrize(
    ("words", "meaning"),
    [
        ("not a run-out", "failure"),
        ("kein Durchläufer", "failure"),
        ("no runout, see photo", "both"),
        ("stopped at crack", "both"),
        ("run-out, no cracks", "runout"),
        ("no crack", "runout"),
    ],
)
def test_a_denial_or_a_crack_makes_no_runout(words, meaning):
    assert outcome_in(words) == meaning


def test_pasted_flags_that_run_the_other_way_go_to_the_reader():
    block = "400\t100000\t{0}\n350\t300000\t{0}\n280\t10000000\t{1}\n300\t2000000\t{0}\n"
    assert clipboard.pasted_table(block.format(1, 0)) is not None
    assert clipboard.pasted_table(block.format(0, 1)) is None
