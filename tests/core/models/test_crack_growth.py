import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from fatigue_core.analysis.fitting import fit_series
from fatigue_core.data.notices import CannotFit
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.models.crack_growth.model import H13
from tests.campaigns import h13_campaign
from tests.helpers import codes, example, fitted, printed, shared, values


def published(**options):
    return fitted(Series(), "crack-growth", H13.fixed, hardness=560, **options)


def limits(fit):
    return [each["stress"] for each in fit.solution.details()["fatigue_limit"]]


def changed(**changes):
    series = example("H13")
    return replace(series, specimens=(replace(series.specimens[0], **changes), *series.specimens[1:]))


def test_published_fatigue_limits():
    fit = published()
    assert fit.solution.details()["c_sl"] == printed("0.583373")
    assert fit.solution.findings.material.fga_size(550) == printed("130.722")
    assert limits(fit) == [printed("330.57"), printed("367.18"), printed("407.16")]
    medians = [limits(published(defect=size))[1] for size in (20, 34.35, 46.2)]
    assert medians == [printed("420.500"), printed("375.676"), printed("353.175")]


@pytest.mark.parametrize(
    ("options", "stress", "low", "expected"),
    [
        ({"defect": 34.35}, 550, 0.025, [5.4744e8, 1.5662e9, 4.7369e9]),
        ({}, 500, 0.1, [9.527e8, 5.107e9, 3.467e10]),
        ({}, 600, 0.1, [3.489e7, 2.603e8, 1.315e9]),
    ],
)
def test_published_lives(options, stress, low, expected):
    lives = [published(**options).life(stress, p).cycles for p in (low, 0.5, 1 - low)]
    assert lives == pytest.approx(expected, rel=4e-5 if options else 3e-4)


def test_the_life_is_the_plain_integral():
    v, stress, defect = H13.fixed, 470, 25

    def slowness(u):
        force = 1e-3 * stress * math.sqrt(math.pi * u) / 2 - v["c_global"] * 680 * u ** v["alpha_global"]
        force += 1e-3 * stress * v["c_reduction"] * math.sqrt(defect) * (u / defect) ** v["alpha_reduction"]
        return 1e-6 / (v["c_paris"] * force ** v["m_paris"])

    fga = (v["c_global"] * 680 / (1e-3 * stress * math.sqrt(math.pi) / 2)) ** (1 / (0.5 - v["alpha_global"]))
    assert published(defect=defect).life(stress, 0.5).cycles == pytest.approx(quad(slowness, defect, fga)[0])


def test_lives_of_zero_and_infinity():
    fit = published()
    assert fit.probability(600, 1).probability == printed("0.02")
    assert (fit.life(600, 0.01).cycles, fit.life(300, 0.5).cycles) == (0, math.inf)
    assert "no_fga" in codes(fit.life(600, 0.01))


@pytest.mark.parametrize("stress", [420, 500, 600])
@pytest.mark.parametrize("probability", [0.1, 0.5, 0.9])
def test_monte_carlo_agrees_within_its_sampling_error(stress, probability):
    cycles = published(method="monte-carlo").life(stress, probability).cycles
    error = math.sqrt(probability * (1 - probability) / 10_000)
    assert published().probability(stress, cycles).probability == pytest.approx(probability, abs=3.5 * error)


def test_check_values_of_the_simulated_campaign():
    series = shared("crack_growth_simulated")
    fit = fitted(series, "crack-growth", hardness=560, defect=34.35)
    expected = {"alpha_global": "0.28685", "c_global": "2.0283e-3", "m_paris": "4.052", "mu_defect": "31.214"}
    expected["sigma_defect"] = "10.264"
    assert {name: values(fit)[name] for name in expected} == {name: printed(text) for name, text in expected.items()}
    assert limits(fit)[1] == pytest.approx(373, abs=1)
    as_published = fitted(series, "crack-growth", hardness=560, threshold="published")
    assert values(as_published)["alpha_global"] == printed("0.34349")


def test_parameters_are_recovered():
    fit = fitted(h13_campaign(400, 0, 1), "crack-growth", hardness=560)
    for name in ("alpha_global", "sigma_global", "m_paris", "mu_defect", "sigma_defect"):
        assert values(fit)[name] == pytest.approx(H13.fixed[name], rel=0.08)
    assert limits(fit) == pytest.approx(limits(published()), rel=0.03)


@pytest.mark.parametrize("seed", range(6))
def test_twelve_noisy_specimens_give_usable_curves_and_an_honest_account(seed):
    fit = fitted(h13_campaign(12, 0.05, seed), "crack-growth", hardness=560)
    assert fit.strength(1e9, 0.5).stress == pytest.approx(published().strength(1e9, 0.5).stress, rel=0.1)
    assert "few_failures" in codes(fit)
    assert "limit_uncertain" in codes(fit) or limits(fit)[1] == pytest.approx(367, rel=0.12)


def test_a_larger_volume_holds_larger_defects():
    details = published(volume_ratio=math.e**2).solution.details()
    assert details["mu_defect_at_volume"] == pytest.approx(34.35 + 2 * 10.73)
    assert details["fatigue_limit"][1]["stress"] < 350


def test_later_stages_are_taken_off_the_life():
    series = example("H13")
    series = replace(series, specimens=tuple(replace(each, fisheye_size=900.0) for each in series.specimens))
    growth = fitted(series, "crack-growth", c_stage2=1e-12, m_stage2=3).solution.findings.used["growth"]
    stress, fga = growth["stress"][0], growth["fga_size"][0]
    later = quad(lambda u: 1e-6 / (1e-12 * (1e-3 * stress * math.sqrt(math.pi * u) / 2) ** 3), fga, 900)[0]
    assert growth["cycles"][0] - growth["stage_one"][0] == pytest.approx(later)


@pytest.mark.parametrize("form", ["least-squares", "likelihood"])
def test_defect_sizes_alone_give_their_distribution(form):
    sizes = np.random.default_rng(0).gumbel(30, 8, 2000).tolist()
    fit = fitted(Series(specimens=tuple(Specimen(defect_size=size) for size in sizes)), "crack-growth", defect_fit=form)
    assert [values(fit)[name] for name in ("mu_defect", "sigma_defect")] == pytest.approx([30, 8], rel=0.05)
    assert fit.strength(1e9, 0.5).stress is None


@pytest.mark.parametrize(
    ("changes", "reason"),
    [({"fga_size": None}, "no FGA size"), ({"fga_size": 5.0}, "FGA not larger"), ({"origin": "surface"}, "surface")],
)
def test_a_specimen_that_a_stage_cannot_use_is_listed(changes, reason):
    assert any(f"S01 ({reason}" in notice.text for notice in fit_series(changed(**changes)).notices)


def test_sizes_in_mm_and_a_missing_hardness_are_named():
    with pytest.raises(CannotFit, match="S01 is below 1 µm and looks like mm"):
        fit_series(changed(defect_size=0.034))
    assert any("hardness is missing" in each.text for each in fitted(h13_campaign(8, 0, 0), "crack-growth").notices)
