from dataclasses import replace

import numpy as np
import pytest

from fatigue_core.analysis.advice.information import Information
from fatigue_core.data.series import Analysis, Plan, Series
from fatigue_core.models import MODELS
from fatigue_core.presentation.evaluation import Step, evaluate, refine
from tests.helpers import analysed, example, fitted, series_of, shared, values


def advised(series, model, **plan):
    series = replace(analysed(series, model), plan=Plan(**plan))
    return refine(evaluate(series), Step.ADVICE).advice


def test_expected_information_is_the_textbooks_for_a_plain_line():
    fit = fitted(series_of((400, 5e4), (400, 1e5), (300, 9e5), (300, 2e6)), "basquin")
    one = Information(fit.solution.ml_fit, 30.0).of_one(np.log10([400.0]), {})[0]
    precision = values(fit)["sigma"] ** -2
    assert np.diag(one) == pytest.approx([precision, precision, 2], rel=1e-4)
    assert one[0, 2] == pytest.approx(0, abs=1e-6)


def test_the_aim_decides_the_stress():
    series = shared("pylife_demo")
    design, limit = (advised(series, "woehler", aim=aim).stress for aim in ("design", "limit"))
    # The limit is 294 MPa. Tests huddled there would leave its scatter open, so they lean towards the design value.
    assert 280 <= design < limit <= 290
    short_life = replace(series, analysis=Analysis("woehler", reference_cycles=2e5))
    assert refine(evaluate(short_life), Step.ADVICE).advice.stress > 325
    assert "no transition stress" in advised(series, "woehler", aim="transition").reason


@pytest.mark.parametrize("model", [name for name, model in MODELS.items() if model.variants and not model.inputs])
def test_every_likelihood_model_advises_within_the_rigs_limits(model):
    advice = advised(example("20MnCr5"), model, lowest=493.0, highest=650.0, step=20.0)
    assert advice.stress in range(500, 641, 20)
    assert 0 <= advice.runout_chance <= 1
    assert 1e5 / 190 < advice.seconds <= 2e8 / 190
    assert 1 > advice.shrinkage[3] > advice.shrinkage[6] > advice.shrinkage[12] > 0.2


def test_a_gap_around_the_transition_is_halved_first():
    upper = [(760, 2e4), (760, 6e4), (720, 1.5e5), (680, 9e5)]
    lower = [(600, 3e7), (600, 6e7), (560, 2e8), (520, 4e8)]
    advice = advised(series_of(*((*row, "surface") for row in upper), *((*row, "internal") for row in lower)), "duplex")
    assert advice.stress == 640
    assert "halves that gap" in advice.reason


@pytest.mark.parametrize(
    ("rows", "stress"), [([(400, 1e5)], 360), ([(300, -1e7)], 346), ([(400, 1e5), (350, 4e5), (250, -1e7)], 296)]
)
def test_too_few_specimens_get_a_plain_rule_that_says_so(rows, stress):
    advice = advised(series_of(*rows), "woehler")
    assert (advice.stress, advice.basis) == (stress, "rule")
    assert "plain rule" in advice.reason


def test_an_empty_series_needs_the_rigs_limits():
    assert advised(Series(), "woehler").stress is None
    assert advised(Series(), "woehler", lowest=200.0, highest=600.0).stress == 500


@pytest.mark.parametrize(
    ("text", "hertz"), [("20 kHz", 2e4), ("about 190 Hz", 190), ("19,5kHz", 19500), ("slow", None)]
)
def test_the_frequency_is_read_from_the_conditions(text, hertz):
    assert Series(conditions={"frequency": text}).frequency == hertz
