"""Slips in the data or the settings that must not pass without a word."""

from dataclasses import replace

import pytest

from fatigue_core.data.series import Analysis, Plan
from fatigue_core.presentation.evaluation import Step, evaluate, refine
from tests.helpers import analysed, example, series_of

LINE = ((400, 1e5), (400, 1.4e5), (350, 3e5), (350, 2.4e5), (300, 1e6), (300, 1.3e6))


def codes(evaluation):
    return {notice.code for notice in evaluation.notices}


@pytest.mark.parametrize(
    ("rows", "model", "code"),
    [
        ([(280, -1e7), (280, 1e7)], "basquin", "failure_at_limit"),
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
