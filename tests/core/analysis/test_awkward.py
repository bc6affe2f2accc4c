"""Thin and odd series: the table of shared/data/README.md, and each kind for every model."""

import math

import pytest

from fatigue_core.models import MODELS
from fatigue_core.presentation.evaluation import Step, evaluate, refine
from tests.helpers import analysed, codes, printed, shared, values

NAMES = "no_runouts only_runouts one_level one_mixed_level far_runout stopped_early late_failure flags_inverted"
NAMES += " measured_loads in_pascal rising blank_cycles duplex_no_overlap"


def evaluated(name, model="woehler"):
    return refine(evaluate(analysed(shared(f"awkward/{name}"), model)), Step.INFLUENCE)


def quoted(name):
    return evaluated(name).fit.solution.details()


def test_the_base_series():
    assert (quoted("base")["k"], quoted("base")["S_D"]) == (printed("9.4401"), printed("310.37"))


def test_a_sound_series_hangs_on_no_specimen():
    assert "influential_specimen" not in codes(
        refine(evaluate(analysed(shared("pylife_demo"), "woehler")), Step.INFLUENCE)
    )


@pytest.mark.parametrize(
    ("name", "tolerance"), [("far_runout", 1e-4), ("stopped_early", 1e-4), ("measured_loads", 5e-3)]
)
def test_what_should_change_nothing(name, tolerance):
    for figure in ("k", "S_D"):
        assert quoted(name)[figure] == pytest.approx(quoted("base")[figure], rel=tolerance)


def test_measured_loads_make_five_levels():
    assert len(evaluated("measured_loads").fit.sample.levels) == 5


def test_no_limit_is_invented():
    assert evaluated("no_runouts").fit.parameters["mu_limit"].status == "not_identified"
    assert quoted("no_runouts")["S_D"] is None


def test_one_mixed_level():
    assert 315 <= quoted("one_mixed_level")["S_D"] <= 320
    assert any("one level only" in notice.text for notice in evaluated("one_mixed_level").notices)


def test_a_late_failure_is_named():
    evaluation = evaluated("late_failure")
    latest = max((each for each in evaluation.series.specimens if not each.runout), key=lambda each: each.cycles)
    assert quoted("late_failure")["k"] == printed("12.4")
    assert any(f"hangs on specimen {latest.specimen}:" in notice.text for notice in evaluation.notices)


def test_pascal_only_scales_the_limit():
    assert quoted("in_pascal") == pytest.approx(quoted("base") | {"S_D": 1e6 * quoted("base")["S_D"]}, rel=1e-4)


def test_a_transition_without_overlap():
    fit = evaluated("duplex_no_overlap", "duplex").fit
    assert 640 < 10 ** values(fit)["mu_transition"] < 680
    assert fit.parameters["sigma_transition"].status == "not_identified"
    assert "mu_limit" not in fit.parameters


@pytest.mark.parametrize("model", ["basquin", "woehler", "random-limit", "duplex", "mixture", "uniform"])
def test_each_kind_is_answered_for_every_model(model):
    assert "failures are needed" in evaluated("only_runouts", model).refusal
    assert (
        "rises with stress" in evaluated("rising", model).refusal or "are needed" in evaluated("rising", model).refusal
    )
    for name, code in [("flags_inverted", "outcomes_swapped"), ("in_pascal", "implausible_stress")]:
        assert code in codes(evaluated(name, model))
    assert "rows_left_out" in codes(evaluated("blank_cycles", model))


@pytest.mark.parametrize("name", NAMES.split())
@pytest.mark.parametrize("model", MODELS)
def test_no_absurd_number_goes_without_a_warning(name, model):
    evaluation = evaluated(name, model)
    if evaluation.fit is None:
        assert evaluation.refusal.count(".") >= 2, "a cause and a remedy"
        return
    tested = 10**evaluation.fit.sample.x
    for reading in evaluation.headline:
        assert not math.isnan(reading.stress or 0)
        plausible = reading.stress and tested.min() / 1.5 < reading.stress < tested.max() * 1.5
        assert plausible or any(notice.warning for notice in evaluation.notices)
