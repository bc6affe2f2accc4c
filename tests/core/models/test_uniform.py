import numpy as np
import pytest

from fatigue_core.analysis.fitting import fit_series
from fatigue_core.data.notices import CannotFit, InputError
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.estimation.simulation import simulate
from fatigue_core.models.uniform.model import D16T
from fatigue_core.models.uniform.moments import regress_moments
from tests.campaigns import known_curve
from tests.helpers import codes, example, fitted, printed, series_of, shared, values


@pytest.mark.parametrize(
    ("data", "log_likelihood", "m"),
    [("20MnCr5", "-14.86357", "22.30"), ("laminate_panel", "6.83251", "6.2645"), ("a7075_vhcf", "-5.28790", "3.7771")],
)
def test_check_values(data, log_likelihood, m):
    fit = fitted(example(data) if data == "20MnCr5" else shared(data), "uniform")
    assert (fit.log_likelihood, values(fit)["m"]) == (printed(log_likelihood), printed(m))


def test_the_means_and_deviations_of_d16t_give_the_published_parameters():
    assert values(fit_series(example("D16T"))) == pytest.approx(D16T.fixed, rel=0.003)


def test_the_published_columns_give_the_published_parameters():
    scale = np.array([0.1731, 0.2261, 0.2503, 0.2394, 0.3033, 0.3267])
    ratio = np.array([32.058, 25.977, 24.327, 26.653, 22.366, 21.845])
    found = regress_moments(np.log10([20, 18, 16.5, 15, 14, 13]), scale, ratio, {})
    assert [each.value for each in found.values()] == list(map(printed, ["3.6936", "0.4862", "7.55847", "10.43"]))


@pytest.mark.parametrize(("base", "location", "scale"), [(5e5, "2.505", "0.240"), (1e7, "1.525", "0.146")])
def test_published_endurance_limit(base, location, scale):
    details = fitted(Series(), "uniform", D16T.fixed, base=base).solution.details()
    assert (details["tau0"], details["B"]) == (printed("3.675"), printed(scale))
    # The paper's theta has four digits only.
    assert details["A"] == pytest.approx(float(location), abs=1e-3)


def test_moments_from_specimens_recover_the_parameters_and_name_what_they_leave_out():
    stresses = np.repeat([196, 177, 162, 147, 137, 127], 1500)
    specimens = simulate(known_curve("uniform", D16T.fixed), stresses, 1e15, np.random.default_rng(0))
    fit = fitted(Series(specimens=(*specimens, Specimen("Last", 100, 1e9, True))), "uniform", method="moments")
    assert values(fit) == pytest.approx(D16T.fixed, rel=0.1)
    assert any("leave out Last" in notice.text for notice in fit.notices)


def test_a_stress_that_it_cannot_take_is_named():
    with pytest.raises(CannotFit, match="cannot take T1"):
        fitted(series_of((9, 9e7), (20, 1e7), (20, 2e7), (30, 1e6), (30, 3e6)), "uniform")


def test_data_outside_the_stated_range_are_noticed():
    assert "outside_model_range" in codes(fitted(example("20MnCr5"), "uniform"))


@pytest.mark.parametrize(("levels", "message"), [("20:5.6", "Row 1"), ("20:4e5:0.2;15:3e6:0.3", "not cycles")])
def test_a_bad_level_table_is_explained(levels, message):
    with pytest.raises(InputError, match=message):
        fitted(Series(), "uniform", method="moments", levels=levels)
