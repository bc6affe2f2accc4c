"""Slips in the data or the settings that must not pass without a word."""

from dataclasses import replace

import pytest

from fatigue_core import Series, Specimen, fit_series
from fatigue_core.analysis.advice.next_specimen import advise
from fatigue_core.data.series import Analysis, Plan
from fatigue_core.presentation.evaluation import Step, completed, evaluate, refine
from fatigue_core.presentation.lead import lead_of
from fatigue_core.presentation.report_sections import leading_results, ratio_text
from fatigue_core.presentation.views import plotted_specimens
from tests.helpers import analysed, example, series_of

LINE = ((400, 1e5), (400, 1.4e5), (350, 3e5), (350, 2.4e5), (300, 1e6), (300, 1.3e6))


def codes(evaluation):
    return {notice.code for notice in evaluation.notices}


@pytest.mark.parametrize(
    ("rows", "model", "code"),
    [
        ([(280, -1e7), (280, 1e7)], "basquin", "failure_at_limit"),
        ([(280, 1e7), (270, 1e7)], "basquin", "failure_at_limit"),
        ([(3500, 3e5)], "auto", "stray_stress"),
        ([(35, -1e7)], "basquin", "stray_stress"),
        ([(320, 2.5)], "basquin", "fractional_life"),
        ([(290, -1e7), (290, -4e5)], "staircase", "unequal_bases"),
    ],
)
def test_a_likely_slip_is_named(rows, model, code):
    assert code not in codes(evaluate(analysed(series_of(*LINE, (280, -1e7)), model)))
    assert code in codes(evaluate(analysed(series_of(*LINE, *rows), model)))


@pytest.mark.parametrize(("fixed", "rejected"), [({"b": -18.0}, False), ({"b": -8.0}, True), ({"sigma": 0.01}, True)])
def test_fixed_values_are_held_against_the_data(fixed, rejected):
    series = replace(example("20MnCr5"), analysis=Analysis("basquin", fixed=fixed))
    assert ("fixed_value_rejected" in codes(refine(evaluate(series), Step.INFLUENCE))) == rejected


def test_an_open_interval_is_explained_and_reaches_the_knee():
    evaluation = refine(evaluate(analysed(example("20MnCr5"), "woehler")), Step.INTERVALS)
    assert "open_interval" in codes(evaluation)
    assert {"Fatigue limit", "Knee"} <= {each.label for each in evaluation.key_figures if each.uncertain}


def test_a_coarse_rig_is_sent_to_both_sides_of_the_gap():
    series = analysed(series_of(*LINE, (290, 2e6), (280, -1e7), (280, -1e7)), "woehler")
    assert refine(evaluate(replace(series, plan=Plan(step=10))), Step.ADVICE).advice.stress == 290
    assert "Correct the step" in refine(evaluate(replace(series, plan=Plan(step=1000))), Step.ADVICE).advice.reason


def test_a_mistyped_stress_is_not_advised():
    evaluation = refine(evaluate(analysed(series_of(*LINE, (3500, 3e5)), "auto")), Step.ADVICE)
    assert evaluation.advice.stress is None
    assert "Do not use it yet" in lead_of(evaluation).trust


def test_a_result_typed_twice_is_pointed_out():
    assert not evaluate(series_of(*LINE, (280, -1e7), (280, -1e7))).hints
    (hint,) = evaluate(series_of(*LINE, LINE[2])).hints
    assert "T3 and T7" in hint.text


def test_points_of_a_curve_give_a_provisional_design_value():
    smooth = [(stress, 1e5 * (400 / stress) ** 8 * (1.01 if stress % 20 else 1)) for stress in range(300, 400, 10)]
    assert "scatter unusually little" in lead_of(evaluate(analysed(series_of(*smooth), "auto"))).trust
    assert "small_scatter" not in codes(evaluate(analysed(example("20MnCr5"), "auto")))


def test_a_design_curve_pales_where_the_tests_end():
    curve = evaluate(analysed(series_of((420, 61_000), *LINE), "auto")).design.curve
    assert curve.cycles[curve.tested].min() == pytest.approx(61_000)


@pytest.mark.parametrize(("name", "doubt"), [("SAE", "Provisional"), ("Welded", "another slope")])
def test_a_job_with_its_own_lead_prints_the_doubt_beside_it(name, doubt):
    *_, verdict = leading_results(completed(evaluate(example(name))))
    assert doubt in verdict.text


def test_curves_for_an_untested_ratio_are_extrapolated_throughout():
    between, beyond = (evaluate(analysed(example("5086"), "mean-stress", ratio=ratio)) for ratio in (0.3, -3))
    assert all(curve.tested.any() for curve in between.curves)
    assert not any(curve.tested.any() for curve in beyond.curves)


def test_the_lead_says_that_a_value_is_extrapolated_beside_its_other_doubt():
    trust = lead_of(completed(evaluate(analysed(series_of(*LINE), "auto")))).trust
    assert "few failures" in trust
    assert "Extrapolated" in trust


@pytest.mark.parametrize(("name", "text"), [("5086", "−1 to 0.5"), ("", "not stated")])
def test_page_one_gives_the_stress_ratio_or_says_that_there_is_none(name, text):
    assert ratio_text(example(name) if name else series_of(*LINE)) == text


def test_advice_says_that_it_rests_on_a_doubtful_result_or_passes_over_a_running_test():
    series = analysed(series_of(*LINE, (3500, 3e5)), "auto")
    assert advise(series, fit_series(series)).reason.startswith("Check the results first")
    series = replace(series, specimens=(*series.specimens[:-1], Specimen("T7", 320.0).with_outcome("")))
    assert advise(series, fit_series(series)).reason.startswith("Still under test, and not allowed for: T7.")


def test_sizes_that_cannot_enclose_each_other_are_named_under_any_model():
    first, *others = series_of(*LINE).specimens
    for fga, is_named in ((28.0, True), (60.0, False)):
        series = Series(specimens=(replace(first, defect_size=44.0, fga_size=fga), *others))
        assert ("sizes_out_of_order" in codes(evaluate(series))) == is_named


def test_the_s_n_plot_of_a_weld_marks_the_failures_that_the_rule_leaves_out():
    assert [(each.label, len(each.x)) for each in plotted_specimens(example("Welded"))][-1] == (
        "later failure, left out",
        7,
    )
