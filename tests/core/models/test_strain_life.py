"""The strain-life constants."""

import csv
import io
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from fatigue_core import Series, fit_series
from fatigue_core.analysis.advice.next_specimen import specimen_for
from fatigue_core.analysis.comparison.starting_model import on_suited_models
from fatigue_core.analysis.conversion import converted
from fatigue_core.analysis.published_tests import sae_1137
from fatigue_core.data.notices import CannotFit
from fatigue_core.presentation.curve_tables import sheet_csv, stress_life_table
from fatigue_core.presentation.evaluation import completed, evaluate
from fatigue_core.presentation.report_sections import key_results, leading_results
from fatigue_core.presentation.sn_figure import sn_figure
from tests.helpers import analysed, codes, fitted, printed, series_of, shared, values

STEEL = sae_1137()


def constants(series=STEEL, fixed=None, **options):
    return fitted(series, "strain-life", fixed, **{"modulus": 208000} | options)


def changed(change, rows=range(6)):
    specimens = (replace(each, **change(each)) if row in rows else each for row, each in enumerate(STEEL.specimens))
    return replace(STEEL, specimens=tuple(specimens))


@pytest.fixture(scope="module")
def evaluation():
    return completed(evaluate(STEEL))


def test_the_check_values():
    fit, every = constants(), values(constants(least_plastic=0))
    expected = ["1103.74", "-0.086190", "1.11417", "-0.620375", "1335.80", "0.175442"]
    assert list(values(fit).values()) == [printed(each) for each in expected]
    assert (every["eps_f"], every["c"]) == (printed("0.576926"), printed("-0.550606"))
    assert "#5 and #6" in next(each.text for each in fit.notices if each.code == "small_plastic_strain")


def test_the_file_in_percent_and_reversals_starts_on_this_model():
    (series,), _ = on_suited_models([shared("sae1137_strain")])
    assert (series.analysis.model, values(constants(series))) == ("strain-life", pytest.approx(values(constants())))


def test_at_the_transition_the_two_strains_are_equal():
    solution = constants().solution
    reversals = np.array([2 * solution.details()["transition_life"]])
    assert solution.elastic_strain(reversals) == pytest.approx(solution.plastic_strain(reversals))


def test_the_intervals_are_those_of_the_regressions():
    solution = constants().solution
    x, y = np.log10(solution.loops.stress), solution.problem.sample.y + math.log10(2)
    line, critical, intervals = stats.linregress(x, y), stats.t.ppf(0.975, 4), solution.intervals()
    assert intervals["b"] == pytest.approx([1 / (line.slope + side * critical * line.stderr) for side in (1, -1)])
    for end in np.log10(intervals["sigma_f"]):
        # Seen from such a stress, one reversal is just on the edge of the band.
        moved = stats.linregress(x - end, y)
        assert abs(moved.intercept) == pytest.approx(critical * moved.intercept_stderr)


def test_a_runout_is_censored():
    fit = constants(changed(lambda each: {"runout": True}, {5}))
    x, y, failed = np.log10(fit.solution.loops.stress / 400), fit.sample.y + math.log10(2), fit.sample.failed

    def loss(point):
        life = stats.norm(point[0] + point[1] * x, math.exp(point[2]))
        return -np.where(failed, life.logpdf(y), life.logsf(y)).sum()

    assert values(fit)["b"] == pytest.approx(1 / optimize.minimize(loss, [5, -11, -2]).x[1], rel=1e-4)
    assert fit.solution.curve is None and "no_curve" in codes(fit)


@pytest.mark.parametrize("name", ["sigma_f", "b", "eps_f", "c", "K", "n"])
def test_fixing_a_constant_at_its_estimate_changes_nothing(name):
    free = values(constants())
    assert values(constants(fixed={name: free[name]})) == pytest.approx(free)


def test_ranges_other_units_and_measured_plastic_strains():
    free = values(constants())
    assert values(
        constants(replace(changed(lambda each: {"stress": 2 * each.stress}), quantity="range"))
    ) == pytest.approx(free)
    assert values(fit_series(converted(STEEL, "ksi")))["K"] == pytest.approx(free["K"] / 6.894757)
    measured = changed(lambda each: {"plastic_strain": (each.strain - each.stress / 208000) / 2})
    assert values(constants(measured))["eps_f"] == pytest.approx(free["eps_f"] / 2)


def test_the_quantiles_are_those_of_two_powers_on_the_total_strain(evaluation):
    plain = fitted(
        series_of(*((100 * each.strain, each.cycles) for each in STEEL.specimens), unit="%"), "coffin-manson"
    )
    assert evaluation.fit.strength(1e4, 0.1).stress == pytest.approx(plain.strength(1e4, 0.1).stress)
    assert evaluation.design.headline.stress < plain.strength(1e4, 0.1).stress


def test_everything_says_strain(evaluation):
    headings = [section(evaluation)[0].text for section in (leading_results, key_results)]
    assert headings == ["Strain-life constants", "Strain at 10\u202f000 cycles"]
    figure = sn_figure(STEEL, evaluation)
    assert (figure.y.label, figure.points[0].y.max()) == ("Strain amplitude / %", 0.9)
    assert "design strain" in evaluation.advice.reason
    row = specimen_for(STEEL, evaluation.advice)
    assert (row.stress, row.strain, row.is_running) == (None, pytest.approx(evaluation.advice.stress / 100), True)
    assert stress_life_table(evaluation, None, 5).csv().startswith(b"strain / %,cycles")


def test_the_seven_constants_are_exported(evaluation):
    rows = {row["symbol"]: row for row in csv.DictReader(io.StringIO(sheet_csv(evaluation).decode()))}
    assert list(rows) == ["E", "Sf'", "b", "Ef'", "c", "K'", "n'"]
    assert (float(rows["Sf'"]["value"]), rows["Sf'"]["unit"]) == (printed("1103.74"), "MPa")


def test_given_constants_draw_their_curves_without_tests():
    evaluation = evaluate(analysed(Series(), "strain-life", values(constants()), modulus=208000))
    assert [each.tab for each in evaluation.figures] == ["Strain-life", "Cyclic curve"]


@pytest.mark.parametrize(
    ("series", "modulus", "message"),
    [
        (STEEL, "", "modulus E is missing"),
        (STEEL, 208, "looks like GPa"),
        (STEEL, 2.08e11, "No material has"),
        (
            changed(lambda each: {"strain": 100 * each.strain}),
            208000,
            "#1, #2, #3, #4, #5 and #6.*% taken for a fraction",
        ),
        (changed(lambda each: {"strain": 1.2}, {0}), 208000, "strain of #1 for.*% taken for a fraction"),
        (changed(lambda each: {"strain": each.strain / 100}), 208000, "fraction typed as %"),
        (replace(STEEL, quantity="maximum"), 208000, "without its R"),
        (replace(STEEL, specimens=STEEL.specimens[:2]), 208000, "at least 3 failures.*has 2"),
    ],
)
def test_bad_input_is_refused_with_its_cause(series, modulus, message):
    with pytest.raises(CannotFit, match=message):
        constants(series, modulus=modulus)


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"stress": 700.0}, "negative_plastic_strain"),
        ({"stress": None}, "no_stress"),
        ({"strain": None}, "input_missing"),
    ],
)
def test_a_doubtful_specimen_is_named(fields, code):
    fit = constants(changed(lambda each: fields, {3}))
    assert " #4" in next(each.text for each in fit.notices if each.code == code and each.warning)
    assert fit.solution.details()["plastic_strains"] == 3


def test_too_few_plastic_strains_leave_only_their_constants_open():
    fit = constants(replace(STEEL, specimens=STEEL.specimens[3:]))
    assert [each.value is None for each in fit.parameters.values()] == [False, False, True, True, True, True]
    assert "higher strains" in fit.parameters["c"].note
