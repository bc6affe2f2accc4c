"""An outcome is never invented."""

import pytest

from fatigue_core.tables.doubts import Doubt
from tests.lab_tables import BASE, CYCLES, FAILURES, PLAIN, STRESS, csv_of, fitted_rows, outcomes, read

BARE = {"Stress (MPa)": STRESS, "Cycles": CYCLES}
BROKEN = {"Stress (MPa)": [row[0] for row in FAILURES], "Cycles": [row[1] for row in FAILURES]}


@pytest.mark.parametrize("header", ["runout", "Run-out?", "Durchläufer", "Failed", "Result", "Censored", "Non rompue"])
@pytest.mark.parametrize("blank", ["", " ", "-", "n/a", "NaN", "NULL", "None", "?"])
def test_an_empty_column_makes_no_failures(tmp_path, header, blank):
    (series,), notices = read(tmp_path, csv_of(BARE | {header: blank}))
    assert fitted_rows(series) == BASE
    assert "outcome_from_data" in notices


def test_an_empty_column_over_stops_that_are_not_round_needs_a_question(tmp_path):
    with pytest.raises(Doubt, match="which tests are run-outs"):
        read(tmp_path, csv_of(BARE | {"Cycles": [min(life, 7_345_000) for life in CYCLES], "runout": ""}))


@pytest.mark.parametrize(
    "word",
    [
        *("left censored", "Left-censored", "left_censored", "LeftCensored", "censored (left)", "left", "interval"),
        *("interval censored", "Interval-Censored", "linkszensiert", "intervallzensiert", "censuré à gauche"),
        *("censurado por intervalo", "censura a sinistra", "左删失", "区間打ち切り", "L", "I", "LC", "IC"),
        *("failed before first inspection", "failed between inspections", "failed before", "failed earlier"),
        *("see report", "?", "pending", "aborted", "slipped", "buckled", "power cut", "rig fault", "xyz", "n/a"),
        *("not tested", "invalid", "machine stopped", "run-out?", "failed?", "possibly failed", "Maschinenausfall"),
        *("fixture broken", "power failure"),
    ],
)
@pytest.mark.parametrize("words", [("failed", "run-out"), ("Failed", "Censored"), ("Bruch", "DL"), ("F", "S"), (0, 1)])
def test_a_word_that_is_no_outcome_stays_out_of_the_fit(tmp_path, word, words):
    header = "runout" if words == (0, 1) else "Result"
    (series,), notices = read(tmp_path, csv_of(BARE | {header: outcomes(*words)}, [450, 50_000, word]))
    assert fitted_rows(series) == BASE
    assert (len(series.specimens), series.specimens[-1].runout) == (13, False)
    assert "bad_rows" in notices


@pytest.mark.parametrize("word", ["left censored", "interval", "removed", "slipped", "see report", "L"])
@pytest.mark.parametrize("life", [500, 50_000, 5_432_100])
def test_the_only_other_word_beside_failed_is_no_runout(tmp_path, word, life):
    content = csv_of(BROKEN | {"Result": "failed"}, [450, life, word], [440, life + 900, word])
    (series,), _ = read(tmp_path, content)
    assert (fitted_rows(series), len(series.specimens)) == (FAILURES, 10)


@pytest.mark.parametrize("life", ["<50000", "< 5e4", "≤50000", "40000-50000", "40000 – 50000", "40000..50000"])
def test_a_life_that_is_only_bounded_is_not_fitted(tmp_path, life):
    (series,), _ = read(tmp_path, csv_of(PLAIN, [450, life, "failed"]))
    assert (fitted_rows(series), len(series.specimens)) == (BASE, 13)


REMARKS = [
    *("grips retightened", "pump stopped briefly", "test interrupted overnight", "coating intact", "fan running"),
    *("radial run-out 0.02 mm", "no crack at 1e4 inspection", "Neue Kraftmessdose", "photo 3", "ok", "checked"),
    *("stopped and restarted", "cooling stopped", "extensometer failed", "mors resserrés", "夹具重新拧紧", "Pause"),
]


@pytest.mark.parametrize("remark", REMARKS)
@pytest.mark.parametrize(
    ("header", "stop"), [("Comment", "run-out"), ("Notes", "stopped before failure"), ("Bemerkung", "ohne Bruch")]
)
def test_an_ordinary_remark_is_no_outcome(tmp_path, header, stop, remark):
    remarks = outcomes("", stop)
    remarks[1] = remarks[4] = remark
    (series,), _ = read(tmp_path, csv_of(BARE | {header: remarks}))
    assert fitted_rows(series) == BASE


def test_a_short_test_whose_remark_only_mentions_a_runout_is_left_open(tmp_path):
    content = csv_of(BARE | {"Comment": outcomes("", "run-out")}, [450, 50_000, "same bar as the run-outs"])
    (series,), notices = read(tmp_path, content)
    assert (fitted_rows(series), "same bar" in notices["bad_rows"]) == (BASE, True)


LABELS = [
    ("Review state", ["Approved", "Draft"]),
    ("Status", ["Approved", "Draft"]),
    ("Status", ["released", "in review", "released", "archived"]),
    ("State", ["done"]),
    ("Data status", ["final", "final", "final", "preliminary"]),
    ("Freigabestatus", ["freigegeben", "Entwurf"]),
    ("État", ["validé", "brouillon"]),
    ("Test result", ["OK"]),
    ("Checked", ["yes", "no"]),
    ("Photo", ["x", ""]),
    ("Operator", ["A", "B"]),
    ("Rig", ["F", "S"]),
    ("Machine", [1, 2]),
    ("Shift", [0, 1]),
    ("QA status", ["pass", "pass", "fail"]),
    ("Runout (mm)", [0.02, 0.01, 0.03]),
    ("QC flag", ["A", "B"]),
    ("Event", ["Spring campaign", "Autumn campaign"]),
]


@pytest.mark.parametrize(("header", "labels"), LABELS)
def test_a_label_is_no_outcome_and_no_reason_to_ask(tmp_path, header, labels):
    cells = (labels * 12)[:12]
    for columns, expected in ((BROKEN | {header: cells[:8]}, FAILURES), ({header: cells} | PLAIN, BASE)):
        (series,), _ = read(tmp_path, csv_of(columns))
        assert fitted_rows(series) == expected
        assert [each.own.get(header, "") for each in series.specimens] == list(map(str, columns[header]))


@pytest.mark.parametrize("header", ["Status", "Review state", "Operator"])
def test_a_label_that_happens_to_go_with_long_lives_makes_no_runouts(tmp_path, header):
    (series,), _ = read(tmp_path, csv_of(BROKEN | {header: ["Approved"] * 6 + ["Checked"] * 2}))
    assert fitted_rows(series) == FAILURES


@pytest.mark.parametrize(
    ("header", "failure", "runout"),
    [
        ("Resultaat", "breuk", "doorloper"),
        ("Wynik", "pęknięcie", "bez pęknięcia"),
        ("Resultat", "brott", "genomlöpare"),
        ("Výsledek", "lom", "bez lomu"),
        ("결과", "파단", "미파단"),
        ("Sonuç", "kırıldı", "kırılmadı"),
        ("Censoring", "none", "right"),
        ("Censoring indicator", "Exact", "Right"),
        ("Status", "Fail", "Pass"),
        ("Result", "NOK", "OK"),
        ("Ergebnis", "n.i.O.", "i.O."),
        ("Type", "F", "C"),
    ],
)
def test_other_words_on_the_common_limit(tmp_path, header, failure, runout):
    (series,), _ = read(tmp_path, csv_of(BARE | {header: outcomes(failure, runout)}))
    assert fitted_rows(series) == BASE


@pytest.mark.parametrize(
    ("lower", "upper", "end"), [("Cycles lower", "Cycles upper", ""), ("Start life", "End life", "*")]
)
def test_lives_as_a_lower_and_an_upper_count(tmp_path, lower, upper, end):
    columns = {"Stress": STRESS, lower: CYCLES, upper: [end if life == 1e7 else life for life in CYCLES]}
    (series,), notices = read(tmp_path, csv_of(columns, [450, 40_000, 60_000], [450, "", 9000]))
    assert (fitted_rows(series), "40000…60000" in notices["other_censoring"]) == (BASE, True)


def test_an_operator_who_happened_to_run_the_long_tests_is_no_outcome(tmp_path):
    (series,), _ = read(tmp_path, csv_of(BARE | {"Operator": outcomes("K", "M")}))
    assert (fitted_rows(series), list(series.own_columns)) == (BASE, ["Operator"])


def test_failures_that_tie_on_a_round_count_are_named(tmp_path):
    assert "The 4 longest tests" in read(tmp_path, csv_of(BARE | {"runout": 0}))[1]["failures_tie"]
