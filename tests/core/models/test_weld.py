"""The class of a welded detail."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from fatigue_core.analysis.confidence.readings import lower_bounds
from fatigue_core.analysis.conversion import converted
from fatigue_core.analysis.published_tests import cruciform
from fatigue_core.data.notices import CannotFit
from fatigue_core.models.weld.rules import deviations_under_mean
from fatigue_core.presentation.evaluation import completed, evaluate
from fatigue_core.presentation.report_sections import leading_results
from tests.helpers import analysed, codes, fitted, printed, series_of, values

JOINTS = cruciform()


def rewritten(quantity, ratios):
    def one(each, ratio):
        return replace(each, stress=each.stress / (2 if quantity == "amplitude" else 1 - ratio), stress_ratio=ratio)

    return replace(
        JOINTS, quantity=quantity, specimens=tuple(map(one, JOINTS.specimens, np.resize(ratios, 38).tolist()))
    )


@pytest.mark.parametrize(("rule", "characteristic", "found"), [("iiw", "78.954", 71), ("eurocode", "82.337", 80)])
def test_the_check_values(rule, characteristic, found):
    fit = fitted(JOINTS, "weld", rule=rule)
    details = fit.solution.details()
    assert values(fit) == {"log_c": printed("12.26513"), "s": printed("0.126020")}
    assert (details["mean"], details["characteristic"]) == (printed("97.282"), printed(characteristic))
    assert (details["n"], details["class"], details["left_out"]["later_failures"]) == (31, found, 7)


def test_the_factor_k():
    assert [deviations_under_mean("iiw", n, n - 1) for n in (10, 20)] == [printed("2.713"), printed("2.314")]
    assert deviations_under_mean("eurocode", 10, None) == pytest.approx(1.645 * math.sqrt(1.1), rel=1e-3)


@pytest.mark.parametrize(
    "series", [rewritten("amplitude", [0.0]), rewritten("maximum", [0.1, 0.5, -1]), converted(JOINTS, "ksi")]
)
def test_the_way_in_which_the_tests_are_written_changes_nothing(series):
    evaluation = evaluate(series)
    assert values(evaluation.fit) == pytest.approx(values(fitted(JOINTS, "weld")))
    assert evaluation.figures[0].points[0].y == pytest.approx(evaluate(JOINTS).figures[0].points[0].y)


def test_readings_are_in_the_series_own_quantity_and_the_doubling_is_said():
    evaluation = evaluate(rewritten("amplitude", [0.0]))
    assert evaluation.fit.strength(2e6, 0.5).stress == printed("48.641")
    assert "doubled" in evaluation.finding


def test_the_free_slope_is_that_of_the_regression():
    fit = fitted(JOINTS, "weld")
    line, free = stats.linregress(fit.sample.x, fit.sample.y), fit.solution.details()["free_slope"]
    assert (free["value"], free["upper"]) == pytest.approx(
        (-line.slope, stats.t.ppf(0.975, 29) * line.stderr - line.slope)
    )
    assert "slope_differs" in codes(fit) - codes(fitted(JOINTS, "weld", slope=3.3))


def test_a_class_from_short_lives_alone_is_marked():
    evaluation = evaluate(replace(JOINTS, specimens=JOINTS.specimens[:14]))
    assert "class_extrapolated" in codes(evaluation) - codes(evaluate(JOINTS))
    assert evaluation.key_figures[0].uncertain


def test_the_design_curve_is_the_tolerance_limit():
    fit = fitted(JOINTS, "weld")
    (reading,), _ = lower_bounds(fit, 0.9, [fit.life(100, 0.1)])
    factor = stats.nct.ppf(0.9, 30, stats.norm.ppf(0.9) * math.sqrt(31)) / math.sqrt(31)
    assert math.log10(reading.lower) == pytest.approx(12.26513 - 6 - factor * 0.126020, abs=2e-5)


@pytest.mark.parametrize(("required", "verdict"), [("FAT 71", "tests reach"), ("79", "not reach")])
def test_a_required_class_gets_a_verdict_that_no_rounding_contradicts(required, verdict):
    evaluation = evaluate(analysed(JOINTS, "weld", **{"class": required}))
    assert verdict in evaluation.finding
    assert ("78.95" in evaluation.finding) == (required == "79")
    assert any(each.label.startswith("required FAT") for each in evaluation.figures[0].traces)


def test_what_the_rule_leaves_out_is_named_and_drawn():
    rows = (200, 2e5), (150, 6e5), (120, 9e5), (100, 2e6), (70, 2e7), (60, -1e7)
    evaluation = evaluate(analysed(series_of(*rows, quantity="range"), "weld"))
    (text,) = (each.text for each in evaluation.notices if each.code == "left_out_by_rule")
    assert "1 run-out: T6" in text and "1 failure after 10⁷ cycles: T5" in text
    assert [len(each.x) for each in evaluation.figures[0].points] == [4, 1, 1]
    assert "few_tests" in codes(evaluation) and evaluation.key_figures[0].uncertain


def test_page_one_leads_with_the_class_and_the_second_opinion_is_the_automatic_curve():
    evaluation = completed(evaluate(analysed(JOINTS, "weld", second_opinion="yes")))
    heading, facts, *_ = leading_results(evaluation)
    assert (heading.text, facts.rows[0][1]) == ("After IIW, at 2×10⁶ cycles", "FAT 71")
    automatic = evaluate(replace(JOINTS, analysis=JOINTS.analysis.with_model("auto"))).design.headline.stress
    assert evaluation.key_figures[-1].text == JOINTS.stress_text(automatic)
    assert evaluation.figures[0].traces[-1].label == "Automatic R90C90"


@pytest.mark.parametrize(
    ("series", "message"),
    [
        (replace(JOINTS, quantity="maximum", conditions={}), "no range without its R.* for #1, #2, #3"),
        (replace(JOINTS, specimens=JOINTS.specimens[29:]), "at least 3 failures within 10⁷ cycles; the series has 2"),
        (replace(JOINTS, unit="kN"), "no unit of stress"),
        (replace(JOINTS, quantity="load"), "amplitudes, ranges or maxima"),
    ],
)
def test_bad_input(series, message):
    with pytest.raises(CannotFit, match=message):
        fitted(series, "weld")
