import numpy as np
import pytest

from fatigue_core.data.notices import CannotFit, InputError
from tests.helpers import codes, example, fitted, printed, series_of, shared, values

ONE_LEVEL = series_of((360, 1.4e5), (360, 2.1e5), (361, 2.6e5), (360, 3.9e5))


@pytest.mark.parametrize(
    ("data", "distribution", "expected"),
    [
        ("20MnCr5", "lognormal", "58.43492 -18.71299 0.489353 -19.17945"),
        ("20MnCr5", "weibull", "61.68905 -19.82019 0.417208 -19.92531"),
        ("laminate_panel", "lognormal", "46.15080 -16.05077 0.226931 -3.53030"),
        ("laminate_panel", "weibull", "46.97287 -16.33753 0.205294 -9.49646"),
    ],
)
def test_check_values(data, distribution, expected):
    fit = fitted(example(data) if data == "20MnCr5" else shared(data), "basquin", distribution=distribution)
    assert [*values(fit).values(), fit.log_likelihood] == [printed(text) for text in expected.split()]


def test_strength_and_aicc():
    fit = fitted(example("20MnCr5"), "basquin")
    assert fit.strength(1e7, 0.1).stress == printed("518.929")
    assert fit.aicc == printed("45.45")


def test_without_runouts_it_is_least_squares():
    rows = [(400, 5e4), (400, 8e4), (350, 2e5), (350, 1.5e5), (300, 9e5), (300, 6e5)]
    x, y = np.log10(rows).T
    b, a = np.polyfit(x, y, 1)
    assert values(fitted(series_of(*rows), "basquin")) == pytest.approx(
        {"a": a, "b": b, "sigma": np.std(y - a - b * x)}
    )


def test_one_level_offers_to_fix_the_slope_and_then_fits():
    with pytest.raises(CannotFit, match="fix the slope b"):
        fitted(ONE_LEVEL, "basquin")
    assert fitted(ONE_LEVEL, "basquin", {"b": -8}).life(360, 0.5).cycles == pytest.approx(2.35e5, rel=0.01)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(300, -1e7), (320, -1e7), (340, -1e7)], "failures are needed"),
        ([(300, 1e6), (340, 2e5)], "At least 3 failures"),
        ([(300, 1e5), (340, 2e5), (380, 4e5), (380, 5e5)], "life rises with stress"),
    ],
)
def test_refusals_name_the_cause(rows, message):
    with pytest.raises(CannotFit, match=message):
        fitted(series_of(*rows), "basquin")


def test_points_exactly_on_a_line_do_not_pass_for_zero_scatter():
    fit = fitted(series_of((100, 1e7), (200, 1e6), (400, 1e5)), "basquin")
    assert fit.parameters["sigma"].status == "at_limit"
    assert "at_limit" in codes(fit)


def test_readings_outside_the_tests_say_so():
    fit = fitted(example("20MnCr5"), "basquin")
    assert not fit.strength(1e7, 0.5).notices
    assert codes(fit.strength(1e10, 0.5)) == codes(fit.life(300, 0.5)) == {"extrapolated"}


@pytest.mark.parametrize(
    ("fixed", "options", "message"),
    [
        ({"sigma": 0}, {}, "Scatter.* cannot be fixed at 0.* name is sigma"),
        ({"b": 8}, {}, "Slope.* cannot be fixed at 8.* name is b"),
        ({"k": 5}, {}, "a, b and sigma"),
        ({}, {"distribution": "gamma"}, "lognormal or weibull"),
        ({}, {"colour": "red"}, "no option “colour”"),
    ],
)
def test_bad_settings(fixed, options, message):
    with pytest.raises(InputError, match=message):
        fitted(example("20MnCr5"), "basquin", fixed, **options)
