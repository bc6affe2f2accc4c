"""What a lab writes beside and over its results."""

from dataclasses import replace

import pytest

from fatigue_core.data.notices import InputError
from fatigue_core.data.series import Series
from fatigue_core.presentation.curve_tables import curves_csv
from fatigue_core.presentation.evaluation import completed, evaluate
from fatigue_core.presentation.lead import lead_of
from fatigue_core.presentation.notices import rows_named
from fatigue_core.tables.appending import appended
from tests.helpers import analysed, codes, example, series_of
from tests.lab_tables import BASE, PLAIN, STRESS, csv_of, fitted_rows, read, rows_of, twice, xlsx_of

DOUBTS = {"called_invalid", "called_broken_off", "called_grip_failure"}


def remarked(comment, row=2):
    series = series_of(*((stress, -life if stopped else life) for stress, life, stopped in BASE))
    specimens = list(series.specimens)
    specimens[row] = replace(specimens[row], comment=comment)
    return analysed(replace(series, specimens=tuple(specimens)), "auto")


@pytest.mark.parametrize(
    ("comment", "code"),
    [
        *((text, "called_invalid") for text in ("invalid", "Bruch an der Einspannung, ungültig", "test void")),
        *((text, "called_broken_off") for text in ("Abbruch wegen Stromausfall", "Versuchsabbruch", "aborted")),
        *((text, "called_broken_off") for text in ("power cut at night", "machine failure", "pump failed")),
        *((text, "called_grip_failure") for text in ("failed in the grip", "Bruch an der Einspannung")),
        ("broke outside gauge length", "called_grip_failure"),
    ],
)
def test_a_remark_that_doubts_a_fitted_failure_stays_in_sight(tmp_path, comment, code):
    evaluation = completed(evaluate(series := remarked(comment)))
    (notice,) = (each for each in evaluation.notices if each.code in DOUBTS)
    assert (notice.code, notice.warning, rows_named(notice, series)) == (code, True, (2,))
    assert "a remark casts doubt" in lead_of(evaluation).trust
    (imported,), notices = read(tmp_path, csv_of(PLAIN | {"Comment": ["", "", comment, *[""] * 9]}))
    assert code in notices
    assert fitted_rows(imported) == BASE


@pytest.mark.parametrize(
    "comment",
    [
        *("void near the surface", "power cut, resumed next day", "Abbruchkriterium erreicht", "Abbruch nach Anriss"),
        *(
            "new grips",
            "failed in the gauge, not in the grip",
            "Bruch mittig",
            "machine 2",
            "abort: stiffness drop",
        ),
    ],
)
def test_an_ordinary_remark_raises_no_doubt(comment):
    assert not codes(evaluate(remarked(comment))) & DOUBTS


def test_a_run_out_may_be_broken_off_and_an_excluded_specimen_invalid():
    assert not codes(evaluate(remarked("aborted", row=11))) & DOUBTS
    series = remarked("invalid")
    specimens = tuple(replace(each, excluded="bent") if each.comment else each for each in series.specimens)
    assert not codes(evaluate(replace(series, specimens=specimens))) & DOUBTS


@pytest.mark.parametrize(
    ("lines", "conditions"),
    [
        ("Werkstoff: 42CrMo4; R = -1", {"material": "42CrMo4", "stress_ratio": "-1"}),
        (
            "# Steel A, R=0.1, f = 20 Hz\n# T = 300 °C",
            {"stress_ratio": "0.1", "frequency": "20 Hz", "temperature": "300 °C"},
        ),
        ("Material,S355\nStress ratio,0.5", {"material": "S355", "stress_ratio": "0.5"}),
        ("Notch R = 0.5\nR = 0.2 mm; t = 4 mm; F = 20 kN", {}),
        ("R = 5", {}),
        ("R = -1\nR = 0.1", {}),
    ],
)
def test_conditions_over_the_table_come_along(tmp_path, lines, conditions):
    (series,), notices = read(tmp_path, f"{lines}\n{csv_of(PLAIN)}")
    assert (series.conditions, fitted_rows(series)) == (conditions, BASE)
    assert ("conditions_read" in notices) == bool(conditions)


def test_a_workbook_states_them_in_pairs_of_cells(tmp_path):
    rows = [["Prüfstand:", "Rumul 2", "", "R", -1], [], *rows_of(PLAIN)]
    (series,), _ = read(tmp_path, xlsx_of({"Tests": rows}))
    assert series.conditions == {"machine": "Rumul 2", "stress_ratio": "-1"}


def test_a_column_overrules_a_stated_condition(tmp_path):
    (series,), _ = read(tmp_path, "R = -1\n" + csv_of(PLAIN | {"R": [0.1] * len(STRESS)}))
    assert not series.conditions
    both, _ = read(tmp_path, "Material: steel A\n" + csv_of(twice({"Material": ("steel A", "steel B")})))
    assert [each.conditions for each in both] == [{}, {}]


def test_appended_rows_at_another_ratio_draw_a_warning(tmp_path):
    (imported,), _ = read(tmp_path, "R = 0.1\n" + csv_of(PLAIN))
    assert appended(Series(), imported, False)[0].conditions == {"stress_ratio": "0.1"}
    _, notices = appended(replace(imported, conditions={"stress_ratio": "-1"}), imported, False)
    assert [each.code for each in notices] == ["other_ratio"]


def test_exported_curves_are_not_taken_for_tests(tmp_path):
    evaluation = evaluate(analysed(example("20MnCr5"), "basquin"))
    with pytest.raises(InputError, match="exported curves, not tests"):
        read(tmp_path, curves_csv([(evaluation.series, evaluation.all_curves)]))
