"""A model with a second input gets all of the analysis. The model is Walker's rule, written for this test."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from fatigue_core.analysis.advice.next_specimen import advise
from fatigue_core.analysis.confidence.readings import lower_bounds
from fatigue_core.analysis.diagnostics.residuals import residuals
from fatigue_core.analysis.fitting import fit_series
from fatigue_core.data.sample import Input
from fatigue_core.data.series import Analysis, Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.estimation.shape_likelihood import Argument
from fatigue_core.models import MODELS
from fatigue_core.models.declaration import Parameter
from fatigue_core.models.shapes import Coefficient, ShapeModel
from fatigue_core.presentation.advice import outlook
from fatigue_core.presentation.evaluation import evaluate
from tests.campaigns import known_curve
from tests.helpers import values

RATIO = Input("ratio", "Stress ratio", lambda specimen, _series: specimen.stress_ratio)
TRUTH = {"a": 25.0, "b": -8.0, "gamma": 0.4, "sigma": 0.15}


def plain(name, centre, role=""):
    return Coefficient(Parameter(name, name, role=role), None, lambda _: Argument(name, name, (-99, 99), centre))


class Walker(ShapeModel):
    id = name = use = source = "walker"
    equation = ("y",)
    inputs = (RATIO,)
    coefficients = (plain("a", 25), plain("b", -8, "slope"), plain("gamma", 0.5))

    def standardised(self, x, y, inputs, a, b, gamma, sigma):
        ratio = np.nan_to_num(inputs.get("ratio", -1.0), nan=-1.0)
        return (y - a - b * (x + (1 - gamma) * np.log10(2 / (1 - ratio)))) / sigma

    def steepness(self, x, y, inputs, a, b, gamma, sigma):
        return np.ones_like(y) / sigma

    def starts(self, sample):
        return np.array([[25, -8, 0.5, 0.3]])


@pytest.fixture
def series(monkeypatch):
    monkeypatch.setitem(MODELS, "walker", Walker())
    ratios = np.repeat([-1, 0.1, 0.5], 8)
    x = np.resize([2.3, 2.36, 2.42, 2.5], 24) - 0.6 * np.log10(2 / (1 - ratios))
    y, _ = known_curve("walker", TRUTH).given({"ratio": ratios}).draw(x, np.random.default_rng(3))
    rows = enumerate(zip(x.tolist(), y.tolist(), ratios.tolist(), strict=True))
    specimens = (Specimen(f"S{n}", 10**x, 10**y, stress_ratio=ratio) for n, (x, y, ratio) in rows)
    return Series(specimens=tuple(specimens), analysis=Analysis("walker"))


def regression(sample):
    design = np.column_stack([np.ones(len(sample)), sample.x, np.log10(2 / (1 - sample.inputs["ratio"]))])
    coefficients, (squares,), *_ = np.linalg.lstsq(design, sample.y)
    return design, coefficients, math.sqrt(squares / (len(sample) - 3))


def test_the_input_reaches_the_likelihood(series):
    fit = fit_series(series)
    _, (a, b, of_ratio), _ = regression(fit.sample)
    assert [values(fit)[name] for name in ("a", "b", "gamma")] == pytest.approx([a, b, 1 - of_ratio / b], rel=1e-5)


def test_it_reaches_the_simulation_so_that_calibration_finds_the_exact_bound(series):
    fit = fit_series(series)
    design, coefficients, s = regression(fit.sample)
    point = np.array([1, math.log10(230), 0])
    h = math.sqrt(point @ np.linalg.solve(design.T @ design, point))
    exact = point @ coefficients - s * h * stats.nct.ppf(0.9, 21, stats.norm.ppf(0.9) / h)
    (reading,), _ = lower_bounds(fit, 0.9, [fit.life(230, 0.1)])
    assert math.log10(reading.lower) == pytest.approx(exact, abs=0.015)


def test_it_reaches_the_residuals_and_gets_a_figure(series):
    evaluation = evaluate(series)
    assert residuals(evaluation.fit).std() == pytest.approx(1, abs=1e-4)
    assert sorted({ratio for points in evaluation.diagnostics[-1].points for ratio in points.y}) == [-1, 0.1, 0.5]


def test_advice_names_the_setting(series):
    advice = advise(series, fit_series(series))
    assert advice.settings == {RATIO: -1}, "the curves are drawn for R = −1"
    assert ("Stress ratio", "−1") in outlook(advice)


def test_a_specimen_without_the_setting_is_named(series):
    fit = fit_series(
        replace(series, specimens=(replace(series.specimens[0], stress_ratio=None), *series.specimens[1:]))
    )
    assert len(fit.sample) == 23
    assert any(each.code == "input_missing" and "S0" in each.text for each in fit.notices)
