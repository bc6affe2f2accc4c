import math
from dataclasses import replace

import numpy as np
import pytest

from fatigue_core.notices import CannotFit
from tests.campaigns import with_origins_hidden
from tests.helpers import codes, example, fitted, printed, values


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
