"""Life from the size of the defect."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from fatigue_core import Series, fit_series
from fatigue_core.analysis.comparison.starting_model import on_suited_models
from fatigue_core.analysis.confidence.readings import lower_bounds
from fatigue_core.data.notices import CannotFit
from fatigue_core.presentation.evaluation import completed, evaluate
from tests.campaigns import CASTING, defect_campaign
from tests.helpers import analysed, codes, fitted, printed, shared, values

PARTLY_MEASURED = defect_campaign(30, np.random.default_rng(4), 1 / 3)
MEASURED = defect_campaign(20, np.random.default_rng(1))
FAILURES = replace(MEASURED, specimens=tuple(each for each in MEASURED.specimens if not each.runout))


def with_sizes(series, change):
    specimens = (replace(each, defect_size=change(row, each.defect_size)) for row, each in enumerate(series.specimens))
    return replace(series, specimens=tuple(specimens))


def test_the_check_values():
    fit = fitted(shared("printed_defects"), "defects")
    assert list(values(fit).values()) == list(
        map(printed, ["19.7454", "-4.34851", "-1.27735", "0.135585", "359.04", "137.67"])
    )
    assert [fit.life(300, p).cycles for p in (0.1, 0.5, 0.9)] == pytest.approx([206_070, 434_480, 941_240], rel=3e-5)


def test_the_likelihood_is_the_integral_over_the_unseen_sizes():
    fit = fit_series(PARTLY_MEASURED)
    (a, b, c, sigma, mu, scale), sample = values(fit).values(), fit.sample
    sizes, total = np.linspace(0.5, 2500, 5000), 0.0
    for x, y, failed, size in zip(sample.x, sample.y, sample.failed, sample.inputs["defect_size"], strict=True):
        d = sizes if math.isnan(size) else size
        term = (stats.norm.pdf if failed else stats.norm.sf)(y, a + b * x + c * np.log10(d), sigma)
        term = term * stats.gumbel_r.pdf(d, mu, scale)
        total += math.log(integrate.trapezoid(term, sizes) if math.isnan(size) else term)
    assert sample.runouts and "sizes_missing" in codes(fit)
    assert fit.log_likelihood == pytest.approx(total, abs=1e-3)


def test_the_derivatives_are_those_of_the_likelihood():
    ml_fit = fit_series(PARTLY_MEASURED).solution.ml_fit
    theta, steps = ml_fit.maximum.theta + 0.05, 1e-5 * np.eye(6)
    (_, gradient, hessian), up, down = map(ml_fit.likelihood.evaluate, (theta[None], theta + steps, theta - steps))
    assert gradient[0] == pytest.approx((up[0] - down[0]) / 2e-5, abs=1e-5)
    assert hessian[0] == pytest.approx((up[1] - down[1]) / 2e-5, abs=1e-4)


def test_a_large_series_with_runouts_and_gaps_gives_the_truth_back():
    assert values(fit_series(defect_campaign(12_000, np.random.default_rng(2), 1 / 3))) == pytest.approx(
        CASTING, rel=0.04
    )


def test_a_part_fails_as_the_weakest_of_so_many_specimen_volumes():
    random = np.random.default_rng(0)
    largest = random.gumbel(220, 80, (40_000, 20)).max(axis=1)
    lives = 23 - 6.5 * 2 - 1.5 * np.log10(largest) + random.normal(0, 0.14, len(largest))
    fit = fitted(Series(), "defects", CASTING, volume_ratio=20)
    assert math.log10(fit.life(100, 0.1).cycles) == pytest.approx(np.quantile(lives, 0.1), abs=0.004)
    assert fit.solution.details()["largest_defect"]["size"] == pytest.approx(largest.mean(), rel=0.004)


def test_the_interval_of_the_largest_defect_is_its_profile_likelihood():
    fit = fitted(FAILURES, "defects", volume_ratio=100)
    sizes, shift = fit.sample.inputs["defect_size"], math.log(100) + np.euler_gamma

    def least_loss(largest):
        def loss(scale):
            return -stats.gumbel_r.logpdf(sizes, largest - shift * scale, scale).sum()

        return optimize.minimize_scalar(loss, bounds=(20, 400)).fun

    found = fit.solution.details()["largest_defect"]
    for end in ("lower", "upper"):
        root = math.sqrt(2 * (least_loss(found[end]) - least_loss(found["size"])))
        assert root == pytest.approx(stats.t.ppf(0.975, len(sizes) - 1), abs=0.01)
    assert "size_extrapolated" in codes(fit)


def test_the_bound_for_one_size_is_the_exact_one_of_the_regression():
    fit = fitted(replace(FAILURES, conditions={}), "defects", defect=350)
    sample, spare = fit.sample, len(fit.sample) - 3
    design = np.column_stack([np.ones(len(sample)), sample.x, np.log10(sample.inputs["defect_size"])])
    coefficients, (squares,), *_ = np.linalg.lstsq(design, sample.y)
    point = np.array([1, math.log10(130), math.log10(350)])
    h = math.sqrt(point @ np.linalg.solve(design.T @ design, point))
    exact = point @ coefficients - math.sqrt(squares / spare) * h * stats.nct.ppf(0.9, spare, stats.norm.ppf(0.9) / h)
    (reading,), _ = lower_bounds(fit, 0.9, [fit.life(130, 0.1)])
    assert math.log10(reading.lower) == pytest.approx(exact, abs=0.015)


def test_murakamis_limit_is_in_the_series_own_quantity():
    maxima = replace(MEASURED, quantity="maximum", conditions={"stress_ratio": "0.1"})
    limit = fitted(maxima, "defects", hardness=300, defect=200).solution.details()["murakami"]
    amplitude = 420 / 200 ** (1 / 6) * 0.45 ** (0.226 + 0.03)
    assert [limit["surface"], limit["internal"]] == pytest.approx([1.43 * amplitude / 0.45, 1.56 * amplitude / 0.45])
    assert "no_murakami_limit" in codes(fitted(replace(maxima, conditions={}), "defects", hardness=300))
    assert "ratio_assumed" in codes(fitted(MEASURED, "defects", hardness=300))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda row, size: size / 1000, "S01, S02.*looks like mm"),
        (lambda row, size: 1 + size / 1000, "S01, S02.*looks like mm"),
        (lambda row, size: size / 1000 if row == 2 else size, "size of S03 is so small"),
        (lambda row, size: size if row < 3 else None, "at least 4 failures.*has 3. Enter them for S04"),
        (lambda row, size: 200.0, "Every defect is 200"),
    ],
)
def test_bad_sizes_are_named(change, message):
    with pytest.raises(CannotFit, match=message):
        fit_series(with_sizes(FAILURES, change))


def test_it_is_offered_only_where_the_sizes_tell():
    contrary = with_sizes(FAILURES, lambda row, size: 60_000 / size)
    started, _ = on_suited_models([analysed(each, "basquin") for each in (FAILURES, contrary)])
    assert [each.analysis.model for each in started] == ["defects", "auto"]
    assert fit_series(contrary).parameters["c"].status == "at_limit"


def test_the_kitagawa_diagram_has_the_design_value_of_the_chosen_size():
    evaluation = completed(evaluate(analysed(FAILURES, "defects", defect=300, hardness=150)))
    design = next(each for each in evaluation.figures[0].traces if each.label == "R90C90")
    assert np.interp(300, design.x, design.y) == pytest.approx(evaluation.design.headline.stress, rel=3e-3)
    assert evaluation.advice.stress and evaluation.diagnostics[-1].y.label == "Defect size / µm"
