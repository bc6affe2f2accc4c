import math
from dataclasses import replace

import numpy as np
import pytest

from fatigue_core.analysis.confidence.readings import lower_bounds
from fatigue_core.data.notices import CannotFit
from fatigue_core.data.series import Series
from fatigue_core.estimation.simulation import simulate
from tests.campaigns import known_curve, with_origins_hidden
from tests.helpers import codes, example, fitted, printed, series_of, values


def test_check_values():
    fit = fitted(example("20MnCr5"), "competing")
    expected = ["1691.81", "15.7525", "1.44324", "1208.37", "21.5822", "0.922643"]
    assert list(values(fit)) == [f"{name}_{mode}" for mode in ("inclusion", "non-defect") for name in ("sf", "k", "m")]
    assert list(values(fit).values()) == list(map(printed, expected))
    assert fit.log_likelihood == printed("-30.74389")
    strengths = [fit.strength(cycles, 0.5).stress for cycles in (1e6, 1e7, 1e8)]
    assert strengths == [printed("633.966"), printed("566.297"), printed("502.884")]


def test_a_failure_of_unknown_origin_contributes_the_sum_over_modes():
    series = with_origins_hidden(example("20MnCr5"), 0.2, np.random.default_rng(3))
    fit = fitted(series, "competing")
    v, total = values(fit), 0.0
    for each in series.specimens:
        hazards = {
            mode: math.log(2) * (each.cycles / (v[f"sf_{mode}"] / each.stress) ** v[f"k_{mode}"]) ** v[f"m_{mode}"]
            for mode in ("inclusion", "non-defect")
        }
        rates = {mode: hazard * v[f"m_{mode}"] * math.log(10) for mode, hazard in hazards.items()}
        total += (0 if each.runout else math.log(rates.get(each.origin, sum(rates.values())))) - sum(hazards.values())
    assert fit.log_likelihood == pytest.approx(total, abs=1e-7)
    assert "origin_unknown" in codes(fit)


def relabelled(change):
    series = example("20MnCr5")
    return replace(series, specimens=tuple(replace(each, origin=change(each)) for each in series.specimens))


def test_case_and_spaces_do_not_make_new_modes():
    series = relabelled(lambda each: each.origin.upper() + " " if each.stress > 550 else each.origin)
    assert fitted(series, "competing").log_likelihood == printed("-30.74389")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda each: "", "Enter the origin for at least three failures of each kind"),
        (lambda each: "pore", "only “pore”"),
        (lambda each: "inclsion" if each.specimen == "D35" else each.origin, "“inclsion” has 1 failure and needs 3"),
    ],
)
def test_it_says_what_it_needs(change, message):
    with pytest.raises(CannotFit, match=message):
        fitted(relabelled(change), "competing")


def test_stepnovs_published_level():
    levels = fitted(example("20MnCr5"), "competing", method="stepnov").solution.details()["levels"]
    inclusion, other = next(each for each in levels if each["stress"] == 540)["modes"].values()
    assert inclusion["probability"] == pytest.approx([0, 0, 0.14, 0.54], abs=0.0051)
    assert other["probability"] == pytest.approx([0.13, 0.38, 0.56, 0.73], abs=0.0051)
    assert (inclusion["median_life"], inclusion["m"]) == (printed("7.9e7"), printed("2.94"))
    assert (other["median_life"], other["m"]) == (printed("2.838e7"), printed("0.546"))


def test_stepnov_names_a_failure_without_origin():
    with pytest.raises(CannotFit, match="D35"):
        fitted(relabelled(lambda each: "" if each.specimen == "D35" else each.origin), "competing", method="stepnov")


@pytest.mark.parametrize("model", ["competing", "mixture"])
def test_one_level_gives_a_life_distribution_and_no_strength(model):
    lives = {"pore": (1e5, 2e5, 2.6e5, 5e5), "inclusion": (4e5, 9e5, 2e6, 3e6)}
    fit = fitted(series_of(*((500, cycles, origin) for origin in lives for cycles in lives[origin])), model)
    assert 3e5 < fit.life(500, 0.5).cycles < 9e5
    assert fit.life(400, 0.5).cycles is fit.strength(1e6, 0.5).stress is None
    assert lower_bounds(fit, 0.9, [fit.life(500, 0.1)])[0][0].lower < fit.life(500, 0.1).cycles


def test_three_modes_are_recovered():
    truth = {"a": (1500, 16, 1.5), "b": (1100, 22, 1.0), "c": (2600, 10.5, 2.5)}
    fixed = {
        f"{name}_{mode}": value for mode in truth for name, value in zip(("sf", "k", "m"), truth[mode], strict=True)
    }
    stresses = np.linspace(450, 700, 3000)
    specimens = simulate(known_curve("competing", fixed), stresses, 1e9, np.random.default_rng(2))
    assert values(fitted(Series(specimens=specimens), "competing")) == pytest.approx(fixed, rel=0.12)
