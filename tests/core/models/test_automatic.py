import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fatigue_core import InputError, fit_series, lower_bounds
from fatigue_core.analysis.advice.next_specimen import advise
from fatigue_core.analysis.comparison.ranking import rank_models
from fatigue_core.analysis.comparison.two_series import compare_series
from fatigue_core.presentation.evaluation import Step, completed, evaluate, refine
from fatigue_core.presentation.report import Contents, build_report
from tests.helpers import analysed, codes, example, fitted, series_of, shared, values
from tests.materials import materials

MATERIALS = materials()
LINE, KNEE = MATERIALS["Line, k = 20"], MATERIALS["Sharp knee, k = 5 to 45"]


def design(fit, lives):
    return 10 ** fit.solution.lower_bound(0.1, 0.9).strength(np.array(lives, dtype=float))


@pytest.mark.parametrize(
    ("material", "words"),
    [
        ("Line, k = 20", "follow a straight line"),
        ("Sharp knee, k = 5 to 45", "flattens near"),
        ("Duplex steel, with origins", "falls again near"),
    ],
)
def test_it_says_what_the_tests_show(material, words):
    assert words in evaluate(MATERIALS[material].campaign(3, 60)).finding


def test_many_tests_give_the_material_back():
    fit = fit_series(KNEE.campaign(2, 2000))
    # The average over where the knee may lie rounds the corner itself, so there the design curve must hold.
    assert 0.95 < design(fit, [6])[0] / 10 ** KNEE.curve.strength(6.0, 0.1) < 1
    lives = np.array([5, 5.5, 6.5, 7])
    assert fit.solution.curve.strength(lives, 0.1) == pytest.approx(KNEE.curve.strength(lives, 0.1), abs=0.008)
    assert values(fit)["k"] == pytest.approx(5, rel=0.1)
    assert math.log10(values(fit)["knee_cycles"]) == pytest.approx(6, abs=0.15)


def test_the_design_curve_mostly_holds_and_is_not_merely_low():
    shares = [
        design(fit_series(material.campaign(seed)), material.lives)
        / 10 ** material.curve.strength(np.array(material.lives), 0.1)
        for material in (LINE, MATERIALS["Gentle bend"], MATERIALS["Random fatigue limit"])
        for seed in range(10)
    ]
    assert np.mean(np.array(shares) < 1) > 0.85
    assert np.median(shares) > 0.95


def test_the_design_value_comes_with_the_fit_and_repeats_exactly():
    first, again = (evaluate(LINE.campaign(1)) for _ in range(2))
    assert Step.DESIGN not in first.pending
    assert first.design.headline.stress == again.design.headline.stress


def test_past_the_tests_the_design_curve_falls_and_says_so():
    fit = fit_series(KNEE.campaign(1))
    at_end, later = design(fit, [7, 9])
    assert later <= 0.8101 * at_end
    assert "extrapolated" in codes(fit.strength(1e9, 0.1)) and not codes(fit.strength(1e6, 0.1))


def test_a_run_out_far_under_the_curve_promises_no_plateau():
    series = KNEE.campaign(1)
    far = replace(series.specimens[0], stress=100.0, cycles=1e9, runout=True)
    fit = fit_series(replace(series, specimens=(*series.specimens, far)))
    assert "extrapolated" in codes(fit.strength(1e8, 0.1))


@settings(max_examples=25)
@given(
    rows=st.lists(st.tuples(st.sampled_from([250, 300, 330, 400]), st.floats(-1, 1), st.booleans()), max_size=10),
    reliability=st.sampled_from([0.5, 0.9, 0.999999]),
    confidence=st.sampled_from([0.501, 0.9, 0.999]),
)
def test_the_design_curve_falls_and_stays_under_its_quantile(rows, reliability, confidence):
    rows = [(stress, 10 ** (5 + off) * (400 / stress) ** 9 * (-1 if stopped else 1)) for stress, off, stopped in rows]
    fit = fitted(series_of((400, 9e4), (400, 1.3e5), (250, 8e6), *rows), "auto")
    y = np.linspace(0, 13, 131)
    bound = fit.solution.lower_bound(1 - reliability, confidence).strength(y)
    assert np.isfinite(bound).all() and (np.diff(bound) <= 0).all()
    assert (bound <= fit.solution.curve.strength(y, 1 - reliability) + 1e-9).all()


def test_three_failures_give_a_curve_with_a_notice_and_two_do_not():
    rows = [(400, 9e4), (400, 1.3e5), (300, 2e6)]
    assert "few_failures" in codes(fitted(series_of(*rows), "auto"))
    with pytest.raises(InputError, match="3 failures on two stress levels"):
        fitted(series_of(*rows[1:]), "auto")


def test_one_level_fits_once_the_slope_is_fixed():
    series = series_of((400, 9e4), (400, 1.3e5), (400, 2e5), (400, 1.1e5))
    with pytest.raises(InputError, match="fix the slope"):
        fitted(series, "auto")
    fit = fitted(series, "auto", {"k": 8})
    assert fit.life(400, 0.5).cycles == pytest.approx(1.27e5, rel=0.15)


def test_measured_loads_change_little():
    base, measured = (
        design(fitted(shared(f"awkward/{name}"), "auto"), [5, 6, 7]) for name in ("base", "measured_loads")
    )
    assert measured == pytest.approx(base, rel=0.005)


def test_a_result_that_hangs_on_one_specimen_names_it():
    series = LINE.campaign(4, 12)
    early = replace(series.specimens[0], specimen="X9", cycles=2e4, runout=False)
    evaluation = refine(evaluate(replace(series, specimens=(*series.specimens, early))), Step.INFLUENCE)
    assert any("hangs on specimen X9" in each.text for each in evaluation.notices)


def test_advice_aims_at_the_reference_life_and_promises_less_from_each_further_test():
    series = KNEE.campaign(1)
    long, short = (
        advise(own := replace(series, analysis=replace(series.analysis, reference_cycles=cycles)), fit_series(own))
        for cycles in (1e7, 5e4)
    )
    assert long.stress < 0.75 * short.stress
    assert 1 > 1 - long.gain > long.shrinkage[3] > long.shrinkage[6] > long.shrinkage[12] > 0.3


def test_series_are_compared_without_a_model():
    first, second = KNEE.campaign(1, 30), KNEE.campaign(2, 30)
    stronger = replace(second, specimens=tuple(replace(each, stress=1.15 * each.stress) for each in second.specimens))
    same, other = compare_series(first, second), compare_series(first, stronger)
    assert same.strength.lower < 1 < same.strength.upper and same.tests[0].p_value > 0.05
    assert 1 < other.strength.lower < 1.15 < other.strength.upper and other.tests[0].p_value < 0.001


def test_the_panel_the_ranking_and_the_report_all_reject_a_line_through_a_knee():
    series = analysed(KNEE.campaign(1), "basquin")
    evaluation, ranking = completed(evaluate(series)), rank_models(series)
    (notice,) = (each for each in evaluation.notices if each.code == "model_rejected")
    assert notice.remedy_model == ranking.first_choice.id == "auto"
    assert notice in build_report(Contents([evaluation])).blocks[0].blocks
    assert all(each.is_rejected for each in ranking.ranked if each.fit.model.id == "basquin")
    assert not ranking.recommended.doubt and ranking.distance.least < ranking.distance.most < 0.2


def test_a_line_through_a_line_is_left_in_peace():
    evaluation = completed(evaluate(analysed(LINE.campaign(1), "basquin")))
    assert not codes(evaluation) & {"model_rejected", "above_automatic"}


def test_a_bound_well_above_the_automatic_one_says_so():
    fit = fitted(example("Ti-6Al-4V"), "basquin")
    (reading,) = lower_bounds(fit, 0.9, strengths=[fit.strength(1e12, 0.1)])[1]
    assert "above_automatic" in codes(reading)
