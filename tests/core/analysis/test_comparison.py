import math
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from fatigue_core.analysis.comparison.ranking import rank_models
from fatigue_core.analysis.comparison.starting_model import on_suited_models
from fatigue_core.analysis.comparison.two_series import compare_series
from fatigue_core.analysis.conversion import converted
from fatigue_core.data.notices import InputError
from fatigue_core.data.series import Analysis, Series
from fatigue_core.estimation.simulation import simulate
from fatigue_core.models import MODELS
from fatigue_core.presentation.comparisons import of_series
from tests.campaigns import known_curve
from tests.helpers import example, series_of, shared


def batch(name, seed, strength=1.0, count=16, slope=9.5, sigma=0.2):
    curve = known_curve("basquin", {"a": 6 + slope * math.log10(330 * strength), "b": -slope, "sigma": sigma})
    stresses = np.resize([400, 360, 320, 290], count)
    return Series(name, simulate(curve, stresses, 1e12, np.random.default_rng(seed)))


def p_values(difference):
    return {test.subject: test.p_value for test in difference.tests}


def test_models_without_origins_are_charged_for_guessing_them():
    series = example("20MnCr5")
    ranking = rank_models(series)
    scores = {each.name: each.aicc for each in ranking.ranked}
    counts = [sum(each.mode == word for each in series.specimens) for word in series.origins]
    log_likelihood = -19.17945 + sum(count * math.log(count / 21) for count in counts)
    assert scores["Straight line (Basquin), lognormal"] == pytest.approx(-2 * log_likelihood + 8 * 26 / 21, abs=1e-3)
    assert scores["Competing modes"] == pytest.approx(2 * 30.74389 + 12 * 26 / 19, abs=1e-3)
    assert sum(each.weight for each in ranking.ranked) == pytest.approx(1)
    assert {each.fit.model.id for each in ranking.ranked} | {each.model.id for each in ranking.skipped} == set(MODELS)


def test_the_model_behind_the_data_is_recommended():
    assert rank_models(shared("duplex_simulated")).recommended.fit.model.id == "duplex"
    assert rank_models(batch("A", 1, count=30)).recommended.fit.model.id == "basquin"


def test_no_model_is_recommended_on_open_parameters():
    ranking = rank_models(example("Ti-6Al-4V"))
    assert ranking.ranked[0].fit.model.id == "duplex" and ranking.recommended is None
    assert ranking.recommendation.startswith("Design with the automatic curve. No named model")


def test_a_thin_series_skips_models_with_the_reason():
    ranking = rank_models(batch("A", 1, count=6))
    assert any("needs at least 7 specimens" in each.reason for each in ranking.skipped)


def test_a_new_series_starts_on_the_automatic_curve_unless_it_is_a_staircase():
    stairs = series_of(*[(300 + 10 * step, -1e7 if step < 1 else 2e6) for step in (2, 1, 0, 1, 0, 1, 0, 1, 0, 1)])
    started, notices = on_suited_models([replace(example("Ti-6Al-4V"), analysis=Analysis()), batch("A", 1), stairs])
    assert [each.analysis.model for each in started] == ["auto", "auto", "staircase"]
    assert len(notices) == 1


def test_a_stronger_batch_is_put_in_plain_words():
    difference = compare_series(batch("A", 1, count=40), batch("B", 2, 1.08, 40))
    assert difference.strength.lower < 1.08 < difference.strength.upper
    assert (
        p_values(difference)["curve"]
        < 1e-4
        < 0.05
        < min(p_values(difference)["slope"], p_values(difference)["scatter"])
    )
    assert re.match(r"“B” is \d+.% stronger than “A” at 10⁷ cycles; 95.% interval", of_series(difference).verdict)


def test_slope_and_scatter_are_told_apart():
    first = batch("A", 1, count=40)
    assert p_values(compare_series(first, batch("B", 2, count=40, slope=5)))["slope"] < 0.001
    assert p_values(compare_series(first, batch("B", 2, count=40, sigma=0.5)))["scatter"] < 0.001


def test_equal_batches_raise_false_alarms_at_about_the_stated_rate():
    found = [p_values(compare_series(batch("A", 2 * n, count=8), batch("B", 2 * n + 1, count=8))) for n in range(40)]
    for subject in ("curve", "slope", "scatter"):
        assert stats.kstest([each[subject] for each in found], "uniform").pvalue > 0.01


def test_series_in_other_units_compare_and_loads_do_not():
    first, second = batch("A", 1), batch("B", 2)
    expected = compare_series(first, second).strength.ratio
    assert compare_series(first, converted(second, "ksi")).strength.ratio == pytest.approx(expected)
    with pytest.raises(InputError, match="do not compare"):
        compare_series(first, replace(second, unit="kN"))
