"""One material at several stress ratios."""

import csv
import io
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from fatigue_core import fit_series
from fatigue_core.analysis.advice.next_specimen import advise, specimen_for
from fatigue_core.analysis.comparison.ranking import rank_models
from fatigue_core.analysis.comparison.starting_model import on_suited_models
from fatigue_core.analysis.confidence.readings import lower_bounds
from fatigue_core.analysis.conversion import converted
from fatigue_core.analysis.joining import joined_series
from fatigue_core.analysis.published_tests import al_5086
from fatigue_core.data.notices import CannotFit, InputError
from fatigue_core.presentation.curve_tables import curves_csv, sheet_csv
from fatigue_core.presentation.evaluation import Step, evaluate, refine
from fatigue_core.presentation.specimen_table import specimen_table
from tests.campaigns import WALKER, known_curve, ratio_campaign
from tests.helpers import analysed, codes, fitted, printed, values

AL = al_5086()


def changed(series, rows, **fields):
    specimens = (replace(each, **fields) if row in rows else each for row, each in enumerate(series.specimens))
    return replace(series, specimens=tuple(specimens))


def at_ratio(ratio):
    return replace(AL, specimens=tuple(each for each in AL.specimens if each.stress_ratio == ratio))


def given_as(series, quantity, by_mean=False):
    def rewritten(each):
        mean = each.stress * (1 + each.stress_ratio) / (1 - each.stress_ratio)
        stress = {"amplitude": each.stress, "range": 2 * each.stress, "maximum": each.stress + mean}[quantity]
        return replace(each, stress=stress, **({"stress_ratio": None, "mean_stress": mean} if by_mean else {}))

    return replace(series, quantity=quantity, specimens=tuple(map(rewritten, series.specimens)))


def notice(result, code):
    return next(each for each in result.notices if each.code == code)


@pytest.mark.parametrize(
    ("form", "name", "expected"),
    [
        ("walker", "gamma", "19.9316 -7.03550 0.45807 0.259193 -6.19911"),
        ("sensitivity", "M", "19.3597 -6.76994 0.37686 0.288362 -9.62653"),
    ],
)
def test_the_check_values(form, name, expected):
    fit = fitted(AL, "mean-stress", form=form, limit="no")
    found = [*(values(fit)[each] for each in ("a", "b", name, "sigma")), fit.log_likelihood]
    assert found == [printed(each) for each in expected.split()]


@pytest.mark.parametrize("form", ["walker", "sensitivity", "goodman"])
def test_with_a_limit_no_general_optimiser_finds_more(form):
    fit = fitted(AL, "mean-stress", form=form, limit="yes", tensile_strength=330)
    sample = fit.sample
    amplitude, ratio = 10**sample.x, sample.inputs["stress_ratio"]
    mean = amplitude * (1 + ratio) / (1 - ratio)

    def loss(point):
        a, b, sigma, mu, spread, own = point
        forms = {"walker": amplitude * (2 / (1 - ratio)) ** (1 - own), "sensitivity": amplitude + own * mean}
        x = np.log10(forms.get(form, amplitude / (1 - mean / 330)))
        life, above = stats.norm(a + b * x, sigma), stats.norm.cdf(x, mu, spread)
        return -np.log(np.where(sample.failed, life.pdf(sample.y) * above, 1 - life.cdf(sample.y) * above)).sum()

    found = values(fit)
    start = [
        *(found[name] for name in ("a", "b", "sigma", "mu_limit", "sigma_limit")),
        found.get("gamma", found.get("M", 0)),
    ]
    assert -loss(start) == pytest.approx(fit.log_likelihood)
    assert optimize.minimize(loss, start).fun > loss(start) - 1e-6


@pytest.mark.parametrize("form", ["walker", "sensitivity", "goodman"])
@pytest.mark.parametrize(("quantity", "factor"), [("amplitude", 1), ("range", 2), ("maximum", 2 / 0.7)])
@pytest.mark.parametrize("by_mean", [False, True])
def test_the_way_in_which_the_tests_are_written_changes_nothing(form, quantity, factor, by_mean):
    options = {"form": form, "ratio": 0.3, "tensile_strength": 330}
    plain, other = (fitted(each, "mean-stress", **options) for each in (AL, given_as(AL, quantity, by_mean)))
    assert values(other) == pytest.approx(values(plain), rel=1e-5)
    assert other.strength(3e6, 0.1).stress == pytest.approx(factor * plain.strength(3e6, 0.1).stress, rel=1e-6)


def test_the_derivatives_are_those_of_the_likelihood():
    ml_fit = fitted(AL, "mean-stress", form="sensitivity", limit="yes").solution.ml_fit
    theta, steps = ml_fit.maximum.theta + 0.05, 1e-5 * np.eye(6)
    (_, gradient, hessian), up, down = map(ml_fit.likelihood.evaluate, (theta[None], theta + steps, theta - steps))
    assert gradient[0] == pytest.approx((up[0] - down[0]) / 2e-5, abs=1e-5)
    assert hessian[0] == pytest.approx((up[1] - down[1]) / 2e-5, abs=1e-4)


def test_without_runouts_the_bound_between_the_ratios_is_the_exact_one():
    fit = fitted(changed(AL, {12, 21, 35}, excluded="run-out"), "mean-stress", ratio=-0.3)
    sample = fit.sample
    design = np.column_stack([np.ones(33), sample.x, np.log10(1 - sample.inputs["stress_ratio"])])
    coefficients, (squares,), *_ = np.linalg.lstsq(design, sample.y)
    point = np.array([1, math.log10(80), math.log10(1.3)])
    h = math.sqrt(point @ np.linalg.solve(design.T @ design, point))
    exact = point @ coefficients - math.sqrt(squares / 30) * h * stats.nct.ppf(0.9, 30, stats.norm.ppf(0.9) / h)
    (reading,), _ = lower_bounds(fit, 0.9, [fit.life(80, 0.1)])
    assert math.log10(reading.lower) == pytest.approx(exact, abs=0.012)


def test_without_runouts_the_test_of_one_form_is_the_f_test():
    fit = fitted(changed(AL, {12, 21, 35}, excluded="run-out"), "mean-stress")
    x, y, ratio = fit.sample.x, fit.sample.y, fit.sample.inputs["stress_ratio"]
    joint = np.linalg.lstsq(np.column_stack([np.ones(33), x, np.log10(1 - ratio)]), y)[1][0]
    apart = sum(np.polyfit(x[ratio == each], y[ratio == each], 1, full=True)[1][0] for each in (-1, 0.1, 0.5))
    assert fit.solution.details()["separate_lines"]["p"] == pytest.approx(stats.f.sf((joint / apart - 1) * 9, 3, 27))
    assert "form_rejected" in codes(fit)


def test_a_limit_that_may_be_chance_does_not_raise_the_design_curve():
    series = ratio_campaign(known_curve("mean-stress", WALKER), 30, np.random.default_rng([15, 9]))
    fits = {
        limit: fitted(series, "mean-stress", limit=limit, bound="likelihood-ratio") for limit in ("auto", "yes", "no")
    }
    lower = {
        limit: lower_bounds(fit, 0.9, strengths=[fit.strength(1e8, 0.1)])[1][0].lower for limit, fit in fits.items()
    }
    assert "mu_limit" in fits["auto"].parameters
    assert lower["auto"] == pytest.approx(min(lower["yes"], lower["no"]))


def test_a_flat_ridge_at_a_sharp_limit_does_not_end_the_fit():
    fit = fit_series(ratio_campaign(known_curve("mean-stress", WALKER), 30, np.random.default_rng([15, 67])))
    assert values(fit)["gamma"] == pytest.approx(0.46, abs=0.08)


def test_one_ratio_needs_gamma_fixed_and_other_ratios_are_then_marked():
    with pytest.raises(CannotFit, match=r"one stress ratio, R = 0.1.*fix gamma"):
        fitted(at_ratio(0.1), "mean-stress")
    own, other = (fitted(at_ratio(0.1), "mean-stress", {"gamma": 0.5}, limit="no", ratio=each) for each in (0.1, -1))
    assert own.strength(1e6, 0.1).stress == pytest.approx(fitted(at_ratio(0.1), "basquin").strength(1e6, 0.1).stress)
    assert "ratio_extrapolated" in (codes(other) & codes(other.strength(1e6, 0.1))) - codes(own)


def test_tests_about_mean_stresses_are_grouped_by_those_and_one_is_too_few():
    about_one = changed(AL, range(36), stress_ratio=None, mean_stress=60.0)
    with pytest.raises(CannotFit, match="one mean stress, 60"):
        fitted(about_one, "mean-stress")
    assert "mixed_ratios" not in codes(fitted(about_one, "basquin"))
    evaluation = evaluate(changed(about_one, range(13), mean_stress=0.0))
    assert [each["mean_stress"] for each in evaluation.fit.solution.details()["groups"]] == [0, 60]
    assert evaluation.figures[0].traces[-1].x.tolist() == [60, 60]
    row = specimen_for(evaluation.series, advise(evaluation.series, evaluation.fit))
    assert row.stress_ratio is None and row.mean_stress in (0, 60)


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"stress_ratio": 10.0}, "in_compression"),
        ({"stress_ratio": None, "mean_stress": -200.0}, "in_compression"),
        ({"stress_ratio": 1.0}, "no_amplitude"),
        ({"mean_stress": 40.0}, "ratio_contradicted"),
        ({"stress_ratio": None}, "input_missing"),
    ],
)
def test_a_specimen_without_a_usable_ratio_is_named(fields, code):
    fit = fit_series(changed(AL, {2, 6}, **fields))
    assert len(fit.sample) == 34
    assert ": #3 and #7. " in notice(fit, code).text
    assert specimen_table(fit.series)[1].rows[6][-1].startswith("Left out")


def test_rounding_is_no_contradiction_and_the_series_ratio_fills_gaps():
    series = changed(changed(AL, {13}, mean_stress=109.0), range(13), stress_ratio=None)
    assert values(fit_series(replace(series, conditions={"stress_ratio": "R = −1"}))) == values(fit_series(AL))


def test_the_tensile_strength_is_needed_and_checked():
    with pytest.raises(CannotFit, match="needs the tensile strength"):
        fitted(AL, "mean-stress", form="goodman")
    with pytest.raises(CannotFit, match="mean stress of #23 and #24 is at or over the tensile strength of 201"):
        fitted(AL, "mean-stress", form="goodman", tensile_strength=201)
    with pytest.raises(InputError, match="cannot be 1"):
        fitted(AL, "mean-stress", ratio=1)


def test_a_pooled_curve_is_not_where_such_a_series_starts_or_stays():
    assert on_suited_models([analysed(AL, "basquin")])[0][0].analysis.model == "mean-stress"
    pooled = evaluate(analysed(given_as(AL, "range", by_mean=True), "basquin"))
    assert [each.remedy_model for each in (*pooled.notices, *pooled.hints) if each.remedy_model] == ["mean-stress"]
    assert rank_models(AL).ranked[0].fit.model.id == "mean-stress"


def test_advice_names_the_ratio_and_its_row_has_it():
    series = analysed(AL, "mean-stress", limit="no", ratio=0.5)
    assert specimen_for(series, advise(series, fit_series(series))).stress_ratio == 0.5


def test_the_haigh_diagram_and_the_exports_agree_with_the_readings():
    series = analysed(given_as(AL, "maximum"), "mean-stress", limit="no", ratio=0.2)
    evaluation = refine(refine(evaluate(series), Step.DESIGN), Step.DESIGN_LINES)
    rows = [row for row in csv.DictReader(io.StringIO(sheet_csv(evaluation).decode())) if row["stress_ratio"] == "0.2"]
    maxima = {
        (row["curve"], row["probability"], row["cycles"]): float(row["amplitude"]) + float(row["mean_stress"])
        for row in rows
    }
    assert maxima["design", "0.1", "10000000"] == pytest.approx(evaluation.design.headline.stress, rel=2e-3)
    assert maxima["quantile", "0.5", "100000"] == pytest.approx(evaluation.fit.strength(1e5, 0.5).stress)
    assert "R90C90 at 10⁷" in [each.label for each in evaluation.figures[0].traces]
    assert curves_csv([(series, evaluation.curves)]).splitlines()[1].endswith(b",0.2")


def test_series_of_any_quantity_and_unit_join_to_the_same_fit():
    def part(ratio, quantity):
        series = given_as(at_ratio(ratio), quantity)
        specimens = tuple(
            replace(each, specimen=str(at), stress_ratio=None) for at, each in enumerate(series.specimens)
        )
        return replace(series, name=f"R {ratio}", specimens=specimens, conditions={"stress_ratio": str(ratio)})

    parts = [part(-1, "amplitude"), converted(part(0.1, "maximum"), "ksi"), part(0.5, "range")]
    joined = joined_series(parts)
    assert values(fit_series(joined)) == pytest.approx(values(fit_series(AL)), rel=1e-6)
    assert len({each.specimen for each in joined.specimens}) == 36
    with pytest.raises(InputError, match=r"“R 0.5” has no stress ratio"):
        joined_series([parts[0], replace(parts[2], conditions={})])
    with pytest.raises(InputError, match="differ in “Material”"):
        joined_series([AL, replace(AL, conditions={"material": "steel"})])
