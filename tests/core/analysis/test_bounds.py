"""Design curves, intervals and the conventional evaluations."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from fatigue_core.analysis.confidence.calibration import CalibratedBound
from fatigue_core.analysis.confidence.readings import lower_bounds
from fatigue_core.analysis.confidence.uncertainty import Uncertainty
from fatigue_core.models.basquin.regression import tolerance_factor
from fatigue_core.presentation.evaluation import Step, evaluate, refine
from fatigue_core.presentation.views import view_of
from tests.helpers import CURVE_MODELS, SUITED, analysed, codes, example, fitted, printed, series_of, shared, values

COMPLETE = series_of((400, 5e4), (400, 8e4), (350, 2e5), (350, 1.3e5), (320, 5e5), (320, 3e5), (300, 9e5), (300, 6e5))
_NEAR_CUT_OFF = {200: (5.4, 5.6, 5.9), 170: (5.7, 6.0, 6.4), 150: (6.1, 6.3, 7.0), 135: (6.6, 7.2, 8.0)}


def lower(fit, cycles=1e7, probability=0.1, confidence=0.9):
    return lower_bounds(fit, confidence, strengths=[fit.strength(cycles, probability)])[1][0].lower


def lower_life(fit, stress, confidence=0.9):
    return lower_bounds(fit, confidence, [fit.life(stress, 0.1)])[0][0].lower


def regression_at(stress):
    x, y = np.log10([(each.stress, each.cycles) for each in COMPLETE.specimens]).T
    line = np.polynomial.Polynomial.fit(x, y, 1)
    h = math.sqrt(1 / len(x) + (math.log10(stress) - x.mean()) ** 2 / (len(x) * x.var()))
    return line(math.log10(stress)), np.std(y - line(x), ddof=2), h


def test_likelihood_ratio_check_value():
    bound = lower(fitted(example("20MnCr5"), "basquin", bound="likelihood-ratio"))
    assert bound == pytest.approx(505.4672, abs=4.5e-4)


def test_complete_lognormal_data_get_the_exact_bound():
    median, s, h = regression_at(330)
    expected = median - s * h * stats.nct.ppf(0.9, 6, stats.norm.ppf(0.9) / h)
    assert lower_life(fitted(COMPLETE, "basquin"), 330) == pytest.approx(10**expected)


def test_calibration_finds_the_exact_bound_where_there_is_one():
    fit = fitted(COMPLETE, "basquin")
    simulated = CalibratedBound(fit.solution.ml_fit, 0.1, 0.9, None).strength(np.array([5.0]))[0]
    assert 10**simulated == pytest.approx(lower(fit, 1e5), rel=0.004)
    assert lower(fitted(COMPLETE, "basquin", bound="likelihood-ratio"), 1e5) > 1.01 * lower(fit, 1e5)


def test_the_limit_after_iso_12107():
    assert tolerance_factor(0.1, 0.95, 6) == printed("2.755")
    median, s, h = regression_at(330)
    expected = median - 2.7554 * s * math.sqrt(1 + h * h)
    assert lower_life(fitted(COMPLETE, "basquin", bound="iso-12107"), 330, 0.95) == pytest.approx(10**expected, 1e-4)


def test_e739_check_values():
    fit = fitted(shared("e739_strain"), "basquin", method="least-squares")
    assert list(values(fit).values()) == [printed("-0.24474"), printed("-1.45144"), printed("0.10581")]
    assert fit.solution.details()["lack_of_fit"] == {"F": printed("3.617"), "critical": printed("5.786")}


def test_least_squares_band_fixed_slope_and_pearl_string():
    fit, (_, s, h) = fitted(COMPLETE, "basquin", method="least-squares"), regression_at(300)
    low, high = (trace.x[0] for trace in view_of(fit).on_sn_plot())
    assert math.log10(high / low) / 2 == pytest.approx(math.sqrt(2 * stats.f.ppf(0.95, 2, 6)) * s * h)
    assert fit.solution.details()["pearl_string"] == pytest.approx(s * 6.26 / 6)
    given = values(fitted(COMPLETE, "basquin", {"b": -8}, method="least-squares"))
    assert given["sigma"] == pytest.approx(np.std(fit.sample.y + 8 * fit.sample.x, ddof=1))


def test_least_squares_says_how_many_runouts_it_left_out():
    fit = fitted(example("20MnCr5"), "basquin", method="least-squares")
    assert any("leaves out 5 run-outs" in notice.text for notice in fit.notices)


def test_a_scatter_that_may_grow_without_end_ends_the_design_curve_with_a_notice():
    evaluation = refine(evaluate(analysed(example("20MnCr5"), "box-cox")), Step.DESIGN)
    assert evaluation.design.strength(1e6).stress and evaluation.design.headline.stress is None
    assert "no_bound" in codes(evaluation)


@pytest.mark.parametrize("model", CURVE_MODELS)
def test_every_model_has_a_design_curve_under_its_quantile(model):
    series = example(SUITED[model])
    evaluation = refine(evaluate(replace(series, analysis=series.analysis.with_model(model))), Step.DESIGN)
    curve = evaluation.design.curve
    known = np.isfinite(curve.stress)
    estimate = 10 ** evaluation.fit.solution.curve.strength(np.log10(curve.cycles[known]), 0.1)
    # Under a cut-off life the estimate is infinite, and given as missing.
    assert (curve.stress[known] < np.nan_to_num(estimate, nan=np.inf)).all()
    assert (np.diff(curve.stress[known]) <= 0).all()
    assert (
        0.85
        < evaluation.design.headline.stress / evaluation.fit.strength(series.analysis.reference_cycles, 0.1).stress
        < 1
    )


@pytest.mark.parametrize("model", ["basquin", "woehler", "competing"])
def test_strength_and_life_bounds_lie_on_one_curve(model):
    fit = fitted(example("20MnCr5"), model)
    assert lower_life(fit, lower(fit, 1e6)) == pytest.approx(1e6, rel=0.01)


def test_bounds_repeat_exactly_and_move_the_right_way():
    def bound(probability=0.1, confidence=0.9, **options):
        return lower(fitted(example("20MnCr5"), "basquin", **options), 1e7, probability, confidence)

    assert bound() == bound() != bound(seed=2)
    assert bound(0.01) < bound(confidence=0.99) < bound() < bound(bound="likelihood-ratio") < bound(0.5)
    assert bound(bound="bootstrap") == pytest.approx(bound(), rel=0.02)


def test_profile_intervals_match_a_plain_refit():
    fit = fitted(example("20MnCr5"), "basquin")

    def excess(b):
        return 2 * (fit.log_likelihood - fitted(fit.series, "basquin", {"b": b}).log_likelihood) - 3.841459

    expected = optimize.brentq(excess, -40, -18.7), optimize.brentq(excess, -18.7, -5)
    assert Uncertainty(fit).intervals()["b"] == pytest.approx(expected, rel=1e-4)


def test_where_the_data_set_no_bound_the_curve_ends_and_says_why():
    vague = series_of((300, 1e5), (300, 3e6), (310, 9e4), (310, 1e6), (320, 5e4), (320, 9e5))
    evaluation = refine(evaluate(vague), Step.DESIGN)
    assert evaluation.design.headline.stress is None
    assert "no_bound" in codes(evaluation)


def test_under_the_cut_off_life_the_strength_has_no_estimate_but_a_bound():
    fit = fitted(series_of(*((stress, 10**y) for stress, lives in _NEAR_CUT_OFF.items() for y in lives)), "uniform")
    under = np.array([0.5, 0.8, 0.89, 0.9, 0.91, 0.99]) * 10**fit.solution.curve.cut_off
    assert all(fit.strength(cycles, 0.1).stress is None for cycles in under)
    bounds = [lower(fit, cycles) for cycles in (*under, 3e5)]
    assert np.all(np.diff([*bounds, 150]) < 0)


def test_a_rare_mode_with_an_open_slope_leaves_a_bound_and_names_the_assumption():
    common = [(stress, 1e6 * (600 / stress) ** 18 * by, "matrix") for stress in (700, 620, 540) for by in (0.4, 1, 2)]
    rare = [(620, 3e4, "pore"), (620, 4e5, "pore"), (540, 2e6, "pore")]
    series = series_of(*common, *rare)
    plain = fitted(series, "competing", bound="likelihood-ratio")
    assert lower(plain) is None
    fit = fitted(series, "competing")
    (reading,) = lower_bounds(fit, 0.9, strengths=[fit.strength(1e7, 0.1)])[1]
    assert 30 < reading.lower < reading.stress
    assert "slope of the pore line" in next(each.text for each in reading.notices if each.code == "bound_assumes")
    clear = fitted(example("20MnCr5"), "competing")
    assert "bound_assumes" not in codes(lower_bounds(clear, 0.9, strengths=[clear.strength(1e6, 0.1)])[1][0])


@pytest.mark.parametrize(("model", "code"), [("mixture", "bound_coverage"), ("duplex", "bound_unmeasured")])
def test_a_bound_on_an_inferred_split_is_qualified(model, code):
    def said(origins):
        return {each.code for each in Uncertainty(fitted(example("Ti-6Al-4V"), model, origins=origins)).notices()}

    assert (said("ignore"), said("use")) == ({code}, set())
