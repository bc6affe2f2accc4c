"""What must hold for each registered model."""

import json
import math
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fatigue_core import Series, fit_series
from fatigue_core.analysis.confidence.readings import lower_bounds
from fatigue_core.analysis.conversion import converted
from fatigue_core.estimation.simulation import simulate
from fatigue_core.models import MODELS
from fatigue_core.presentation.evaluation import Step, evaluate, refine
from fatigue_core.presentation.records import fit_record
from fatigue_core.presentation.report import Contents, build_report
from tests.helpers import CURVE_MODELS, SUITED, analysed, example, fitted, series_of, values

LIKELIHOOD_MODELS = [name for name, model in MODELS.items() if model.variants]


@pytest.fixture(scope="module", params=CURVE_MODELS)
def fit(request):
    return fitted(example(SUITED[request.param]), request.param)


@pytest.fixture(scope="module", params=LIKELIHOOD_MODELS)
def likelihood_fit(request):
    return fitted(example(SUITED[request.param]), request.param)


def middle_life(fit):
    return 10 ** float(np.median(fit.sample.y))


@pytest.mark.parametrize("probability", [0.05, 0.5, 0.9])
def test_quantiles_invert_the_distribution(fit, probability):
    stress = fit.strength(middle_life(fit), probability).stress
    assert fit.probability(stress, middle_life(fit)).probability == pytest.approx(probability, abs=1e-6)
    assert fit.life(stress, probability).cycles == pytest.approx(middle_life(fit), rel=1e-4)


def test_the_likelihood_is_built_from_the_curve_that_is_drawn(likelihood_fit):
    """Without origins, a failure contributes the derivative of F and a run-out 1 − F."""
    series, fixed = likelihood_fit.series, values(likelihood_fit)
    plain = replace(series, specimens=tuple(replace(each, origin="") for each in series.specimens))
    fit = fitted(plain, likelihood_fit.model.id, fixed)
    sample, probability = fit.sample, fit.solution.curve.given(fit.sample.inputs).probability
    # From the left, as a failure at a knee belongs to the first line.
    now, before, earlier = (probability(sample.x, sample.y - step) for step in (0, 1e-5, 2e-5))
    density = (3 * now - 4 * before + earlier) / 2e-5
    terms = np.where(sample.failed, density, 1 - probability(sample.x, sample.y))
    assert fit.log_likelihood == pytest.approx(np.log(terms).sum(), abs=1e-4)


def test_row_order_changes_nothing(fit):
    specimens = list(fit.series.specimens)
    random.Random(1).shuffle(specimens)
    assert values(fit_series(replace(fit.series, specimens=tuple(specimens)))) == values(fit)


@pytest.mark.parametrize(("unit", "factor"), [("Pa", 1e6), ("ksi", 1 / 6.894757293168361)])
def test_the_unit_changes_nothing(fit, unit, factor):
    other = fit_series(converted(fit.series, unit))
    expected = fit.strength(middle_life(fit), 0.1).stress * factor
    assert other.strength(middle_life(fit), 0.1).stress == pytest.approx(expected, rel=1e-6)
    assert [each.status for each in other.parameters.values()] == [each.status for each in fit.parameters.values()]


def test_fixing_any_parameter_at_its_estimate_changes_nothing(likelihood_fit):
    for name, value in values(likelihood_fit).items():
        again = fitted(likelihood_fit.series, likelihood_fit.model.id, {name: value})
        assert (again.parameters[name].status, again.parameters[name].value) == ("fixed", value)
        assert again.log_likelihood == pytest.approx(likelihood_fit.log_likelihood, abs=1e-4)


@pytest.mark.parametrize("fit", [name for name in CURVE_MODELS if name != "auto"], indirect=True)
def test_with_all_parameters_fixed_no_data_is_needed_in_any_unit(fit):
    series = replace(fit.series, specimens=(), analysis=replace(fit.series.analysis, fixed=values(fit)))
    if from_data := {name: value for name, value in fit.solution.details().items() if name in ("hardness", "centre")}:
        series = analysed(series, fit.model.id, values(fit), **from_data)
    expected = fit.strength(middle_life(fit), 0.1).stress
    assert fit_series(series).strength(middle_life(fit), 0.1).stress == pytest.approx(expected)
    assert fit_series(converted(series, "Pa")).strength(middle_life(fit), 0.1).stress == pytest.approx(expected * 1e6)


def test_a_large_simulated_series_gives_the_curves_back(likelihood_fit):
    truth = likelihood_fit
    stresses = np.resize(10**truth.sample.x, 4000)
    inputs = {name: np.resize(each, 4000) for name, each in truth.sample.inputs.items()}
    specimens = simulate(
        truth.solution.curve.given(inputs), stresses, 10 ** truth.sample.y.max(), np.random.default_rng(5)
    )
    specimens = tuple(replace(each, **{name: inputs[name][at] for name in inputs}) for at, each in enumerate(specimens))
    again = fitted(Series(specimens=specimens), truth.model.id)
    for cycles in 10 ** np.quantile(truth.sample.y, [0.2, 0.5, 0.8]):
        for probability in (0.1, 0.5, 0.9):
            expected = truth.strength(cycles, probability).stress
            assert again.strength(cycles, probability).stress == pytest.approx(expected, rel=0.015)


def test_a_checkpoint_can_cancel_the_fit(fit):
    def cancel(_done):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        evaluate(fit.series, cancel)


ROWS = st.tuples(
    st.sampled_from([300, 301, 320, 360, 400, 500]),
    st.one_of(st.sampled_from([1, 1e5, 1e7, -1e7, -1e3]), st.floats(3, 9).map(lambda y: 10**y)),
    st.sampled_from(["", "surface", "internal"]),
)


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=40)
@given(
    rows=st.lists(ROWS, max_size=4) | st.lists(ROWS, min_size=8, max_size=16),
    scale=st.sampled_from([1e-4, 1, 1, 1e6]),
    falling=st.booleans(),
)
def test_odd_series_give_a_clean_result_or_a_reason(model, rows, scale, falling):
    rows = [(stress * scale, cycles * (500 / stress) ** (9 * falling), origin) for stress, cycles, origin in rows]
    evaluation = refine(evaluate(analysed(series_of(*rows), model)), Step.ADVICE)
    assert evaluation.advice.reason and 0 < (evaluation.advice.stress or 1) < math.inf
    assert build_report(Contents([evaluation])).blocks
    if evaluation.fit is None:
        assert evaluation.refusal.count(".") >= 2, "a cause and a remedy"
        return
    assert json.dumps(fit_record(evaluation.fit, [], evaluation.headline, evaluation.notices), allow_nan=False)
    for estimate in evaluation.fit.parameters.values():
        assert estimate.settled or estimate.note
        assert estimate.value is None or math.isfinite(estimate.value)
    assert not any("nan" in each.text for each in [*evaluation.key_figures, *evaluation.notices])


@pytest.mark.parametrize("model", LIKELIHOOD_MODELS)
@settings(max_examples=5)
@given(rows=st.lists(ROWS, min_size=6, max_size=12), scale=st.sampled_from([1e-4, 1, 1e6]))
def test_odd_series_give_a_safe_bound_or_none(model, rows, scale):
    rows = [(stress * scale, cycles * (500 / stress) ** 9, origin) for stress, cycles, origin in rows]
    evaluation = refine(evaluate(analysed(series_of(*rows), model)), Step.INTERVALS)
    if evaluation.fit is None:
        assert evaluation.refusal
        return
    estimates = values(evaluation.fit)
    if "transition_life" in evaluation.intervals:
        lives = evaluation.fit.solution.details()["transition_life"]
        estimates["transition_life"] = next(each["cycles"] for each in lives if each["probability"] == 0.5)
    for name, (low, high) in evaluation.intervals.items():
        assert (low or -math.inf) <= estimates[name] <= (high or math.inf)
    (reading,) = lower_bounds(evaluation.fit, 0.9, strengths=[evaluation.fit.strength(1e6, 0.1)])[1]
    assert reading.lower <= reading.stress if reading.lower else reading.notices
