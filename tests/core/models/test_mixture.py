import numpy as np
import pytest

from fatigue_core import Series
from fatigue_core.estimation.simulation import simulate
from tests.campaigns import known_curve
from tests.helpers import codes, fitted, series_of, values

TRUTH = {"share": 0.3, "a_1": 27, "b_1": -8, "sigma_1": 0.15, "a_2": 33.5, "b_2": -10, "sigma_2": 0.2}


@pytest.mark.parametrize("distribution", ["lognormal", "weibull"])
@pytest.mark.parametrize("origins", ["use", "ignore"])
def test_parameters_are_recovered(distribution, origins):
    curve = known_curve("mixture", TRUTH, distribution=distribution)
    series = Series(specimens=simulate(curve, np.linspace(330, 520, 1500), 1e8, np.random.default_rng(1)))
    fit = fitted(series, "mixture", distribution=distribution, origins=origins)
    assert values(fit) == pytest.approx(TRUTH, rel=0.09)
    assert ("branches_inferred" in codes(fit)) == (origins == "ignore")


def test_with_all_origins_known_it_is_two_lines_and_a_count():
    weak = [(400, 1e5), (400, 2e5), (350, 3e5), (300, 9e5)]
    strong = [(400, 2e6), (350, 5e6), (350, 9e6), (300, 2e7), (300, 5e7), (280, 6e7)]
    found = values(fitted(series_of(*((*row, "a") for row in weak), *((*row, "b") for row in strong)), "mixture"))
    assert found["share"] == pytest.approx(0.4)
    assert found["b_b"] == pytest.approx(values(fitted(series_of(*strong), "basquin"))["b"])
