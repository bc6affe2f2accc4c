"""The named curved shapes, against values that were computed separately."""

import pytest

from fatigue_core import InputError
from tests.helpers import codes, fitted, printed, series_of, shared, values

SHAPES = ("two-slope", "nishijima", "coffin-manson", "box-cox")
LOG_LIKELIHOODS = {
    "laminate_panel": (10.2324, 9.8448, 9.9225, 9.5541),
    "field_files/base": (1.6826, 2.8447, 1.912, -0.2298),
}
KNEED = series_of((420, 3e4), (400, 6e4), (380, 9e4), (360, 2e5), (340, 3e5), (330, 9e5), (320, 4e6), (310, -1e7))


@pytest.mark.parametrize("name", LOG_LIKELIHOODS)
def test_the_maxima_are_found(name):
    found = [fitted(shared(name), model).log_likelihood for model in SHAPES]
    assert all(own > expected - 1e-4 for own, expected in zip(found, LOG_LIKELIHOODS[name], strict=True))


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("two-slope", {"knee_stress": "328.65", "knee_cycles": "5.576e5", "k1": "11.080", "k2": "63.14"}),
        ("nishijima", {"limit": "308.80", "knee_cycles": "5.706e5", "k": "9.417", "rounding": "0.0330"}),
    ],
)
def test_the_parameters_are_found(model, expected):
    found = values(fitted(shared("field_files/base"), model))
    assert {name: found[name] for name in expected} == {name: printed(text) for name, text in expected.items()}


@pytest.mark.parametrize(("rule", "slope"), [("45", lambda k1: 45), ("haibach", lambda k1: 2 * k1 - 1)])
def test_a_conventional_second_slope_is_kept(rule, slope):
    fit = fitted(KNEED, "two-slope", second_slope=rule)
    assert fit.strength(1e9, 0.5).stress / fit.strength(1e10, 0.5).stress == pytest.approx(
        10 ** (1 / slope(values(fit)["k1"]))
    )


def test_a_flat_branch_explains_its_late_knee_and_refuses_an_early_one():
    fit = fitted(KNEED, "two-slope", second_slope="flat")
    assert "flat_branch" in codes(fit) and values(fit)["knee_cycles"] >= 3.999e6
    with pytest.raises(InputError, match=r"T7.*estimated second slope"):
        fitted(KNEED, "two-slope", {"knee_cycles": 1e6}, second_slope="flat")
