"""The Wöhler model and the random fatigue limit."""

import math

import pytest

from fatigue_core.analysis.confidence.uncertainty import Uncertainty
from fatigue_core.data.series import Series
from tests.helpers import fitted, printed, shared, values


def test_woehler_check_values():
    fit = fitted(shared("pylife_demo"), "woehler")
    expected = {"k": "8.95213", "S_D": "294.437", "N_D": "1.40396e6", "T_N": "10.157", "T_S": "1.08912"}
    assert fit.solution.details() == {name: printed(text) for name, text in expected.items()}
    assert fit.log_likelihood == printed("-18.95508")


@pytest.mark.parametrize(
    ("life", "limit", "laminate", "concrete"),
    [
        ("lognormal", "lognormal", -86.221, -72.883),
        ("weibull", "weibull", -92.706, -75.583),
        ("weibull", "lognormal", -87.292, -72.878),
        ("lognormal", "weibull", -87.603, -74.746),
    ],
)
def test_pascual_and_meekers_table(life, limit, laminate, concrete):
    for name, expected in (("laminate_panel", laminate), ("holmen_concrete", concrete)):
        fit = fitted(shared(name), "random-limit", distribution=life, limit_distribution=limit)
        log_likelihood = fit.log_likelihood - fit.sample.failures * math.log(math.log(10))
        assert log_likelihood == pytest.approx(expected, abs=1e-3)


def test_published_laminate_lives_and_intervals():
    fit = fitted(shared("laminate_panel"), "random-limit")
    assert list(values(fit).values())[1:] == pytest.approx([-5.100, 0.289, 5.366, 0.031], abs=1e-3)
    lives = [fit.life(stress, 0.05).cycles / 1000 for stress in (270, 280, 300, 340, 380)]
    assert lives == pytest.approx([6136, 2963, 884, 144, 38], rel=0.002, abs=0.5)
    intervals = Uncertainty(fit).intervals()
    assert intervals["beta1"] == pytest.approx((-7.230, -3.927), abs=5e-3)
    assert intervals["mu_limit"] == pytest.approx((5.151, 5.462), abs=1e-3)


def test_a_narrow_peak_is_integrated_well():
    """With almost no scatter of life, the life quantile follows from the limit's quantile."""
    fixed = {"beta0": 37.18, "beta1": -5.1, "sigma": 1e-3, "mu_limit": 5.366, "sigma_limit": 0.031}
    expected = math.exp(37.18) * (280 - math.exp(5.366)) ** -5.1
    assert fitted(Series(), "random-limit", fixed).life(280, 0.5).cycles == pytest.approx(expected, rel=1e-4)
