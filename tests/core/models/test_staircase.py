from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from fatigue_core.analysis.advice.next_specimen import advise
from fatigue_core.analysis.fitting import fit_series
from fatigue_core.data.series import Analysis, Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.presentation.evaluation import completed, evaluate
from tests.campaigns import staircase_campaign
from tests.helpers import analysed, codes, fitted, printed, series_of, shared, values

OUTCOMES = "FFRFRRFRFFRRRFFRFR"


def stairs(outcomes=OUTCOMES, start=340.0, move=lambda stress, side: stress + 10 * side):
    specimens, stress = [], start
    for number, letter in enumerate(outcomes, 1):
        specimens.append(Specimen(f"S{number}", stress, 1e7 if letter == "R" else None, letter == "R"))
        stress = move(stress, 1 if letter == "R" else -1)
    return Series(specimens=tuple(specimens))


def changed(series, row, **changes):
    specimens = list(series.specimens)
    specimens[row] = replace(specimens[row], **changes)
    return replace(series, specimens=tuple(specimens))


def notice(fit, code):
    return next(each.text for each in fit.notices if each.code == code)


def test_check_values():
    gear, tc17 = fitted(shared("staircase_gear"), "staircase"), fitted(shared("staircase_tc17"), "staircase")
    assert values(gear)["mean"] == printed("36.786")
    assert gear.solution.counts() == (15, 7)
    assert list(values(tc17).values()) == [printed("651.0"), printed("18.02")]
    assert "D = 0.25" in tc17.parameters["sd"].note
    assert list(values(fitted(tc17.series, "staircase", method="likelihood")).values()) == [
        printed("640.786"),
        printed("26.906"),
    ]


def test_dixon_mood_by_hand():
    """The nine failures lie at 330 (3), 340 (5) and 350 (1) MPa: A = 7, B = 9."""
    fit = fitted(stairs(), "staircase")
    mean, sd = 330 + 10 * (7 / 9 - 0.5), 1.62 * 10 * ((9 * 9 - 49) / 81 + 0.029)
    assert list(values(fit).values()) == pytest.approx([mean, sd])
    k = stats.nct.ppf(0.9, 8, stats.norm.ppf(0.9) * 3) / 3
    assert fit.solution.details()["lower_limit"] == pytest.approx(mean - k * sd)
    assert fit.solution.details()["next_stress"] == 340


def test_hueck_by_hand():
    """The opening level is never visited again. The last of the steps is the fictitious specimen's."""
    fit = fitted(stairs("FFFRFFRRRFF", 400.0, lambda stress, side: stress * 1.05**side), "staircase", method="hueck")
    steps = np.array([3, 2, 1, 2, 1, 0, 1, 2, 3, 2, 1])
    sd = np.log10(1.05) * 10 ** (4.579494 * 11**-0.889521) * steps.var() ** (7.235548 * 11**-0.405229)
    assert list(values(fit).values()) == pytest.approx([400 * 1.05 ** (steps.mean() - 4), sd], rel=1e-4)
    assert "uneven_step" not in codes(fit)


def test_the_likelihood_bound_is_the_profiles():
    series = staircase_campaign(np.random.default_rng(3), 30, 20)
    fit = fitted(series, "staircase", method="likelihood", bound="likelihood-ratio")
    stress, side = np.array([(each.stress, -1 if each.runout else 1) for each in series.specimens]).T

    def log_likelihood(mean, sd):
        return stats.norm.logcdf(side * (stress - mean) / sd).sum()

    lower = fit.solution.details()["lower_limit"]
    best = optimize.minimize_scalar(lambda sd: -log_likelihood(lower + 1.281552 * sd, sd), bounds=(1, 500))
    assert log_likelihood(*values(fit).values()) + best.fun == pytest.approx(1.281552**2 / 2, abs=1e-3)
    assert fitted(series, "staircase", method="likelihood").solution.details()["lower_limit"] <= lower


def design_limit(series, **settings):
    return fitted(series, "staircase", **settings).solution.details()["design_limit"]


def test_the_design_limit_leaves_a_tenth_of_the_posterior_under_it():
    series = stairs()
    stress, side = np.array([(each.stress, -1 if each.runout else 1) for each in series.specimens]).T
    sd = np.geomspace(3, 200, 300)[:, None]
    prior = sd**-1.25 * np.maximum(sd / 37, 1) ** -7.75

    def mass(highest_mean):
        means = np.linspace(highest_mean - 12 * sd, highest_mean, 300, axis=1)[..., 0]
        likelihood = stats.norm.cdf(side * (stress - means[..., None]) / sd[..., None]).prod(axis=2)
        return integrate.simpson(integrate.simpson(likelihood * prior, x=means), x=sd[:, 0])

    limit = design_limit(series)
    assert limit == printed("302")
    assert mass(np.minimum(limit + 1.281552 * sd, 370)) / mass(np.minimum(340 + 4 * sd, 370)) == pytest.approx(
        0.1, abs=2e-3
    )


def test_the_design_limit_leads_and_the_conventional_one_is_named():
    evaluation = evaluate(analysed(stairs(), "staircase"))
    assert [(each.label, each.text) for each in evaluation.key_figures[:2]] == [
        ("Design limit R90C90", "302\xa0MPa"),
        ("Conventional limit, Dixon-Mood", "318\xa0MPa"),
    ]
    assert "a deviation of up to " in notice(evaluation.fit, "design_limit_basis")
    assert {design_limit(stairs(), method=method) for method in ("hueck", "likelihood")} == {design_limit(stairs())}


def test_the_design_limit_follows_unit_reliability_and_confidence():
    usual = design_limit(stairs())
    assert design_limit(stairs(start=3.4e8, move=lambda stress, side: stress + 1e7 * side)) == pytest.approx(
        1e6 * usual
    )
    for stricter in ({"reliability": 0.99}, {"confidence": 0.95}):
        series = Series(specimens=stairs().specimens, analysis=Analysis("staircase", **stricter))
        assert fit_series(series).solution.details()["design_limit"] < usual - 5


@pytest.mark.parametrize("outcomes", ["R", "RRR", "FR", "FFFFR", "FRFRFRFRFRFRFRF", "RRFFRRFF"])
def test_one_runout_is_enough_for_a_design_limit(outcomes):
    series = stairs(outcomes)
    assert 170 <= design_limit(series) < min(each.stress for each in series.specimens)


def test_failures_alone_give_no_design_limit():
    assert "until a specimen has run out" in notice(fitted(stairs("FFF"), "staircase"), "no_bound")


def test_known_values_narrow_the_design_limit():
    def given(method="dixon-mood", **fixed):
        series = Series(specimens=stairs().specimens, analysis=Analysis("staircase", {"method": method}, fixed))
        return fit_series(series).solution.details()["design_limit"]

    assert given(mean=333.0, sd=7.0) == pytest.approx(333 - 1.281552 * 7)
    assert given("hueck", mean=333.0, sd=0.01) == pytest.approx(333 * 10**-0.01281552)
    assert given() < given(mean=333.0) < given(sd=7.0) < given(mean=333.0, sd=7.0)
    assert given("hueck", sd=0.009) == pytest.approx(given(sd=7.0), abs=0.5)


def test_a_long_staircase_overrules_the_prior_and_a_small_step_is_named():
    fit = fitted(staircase_campaign(np.random.default_rng(0), 3000, 4), "staircase")
    assert 466 < fit.solution.details()["design_limit"] < 476
    assert "step_too_small" in codes(fit)
    assert "step_too_small" not in codes(fitted(stairs(), "staircase"))


@pytest.mark.parametrize(("outcomes", "following"), [("F", 320), ("FF", 320), ("RRR", 370), ("FR", 340)])
def test_a_running_sequence_has_a_next_level(outcomes, following):
    fit = fitted(stairs(outcomes), "staircase")
    assert advise(fit.series, fit).stress == fit.solution.details()["next_stress"] == following
    assert f"S{len(outcomes)}" in notice(fit, "few_specimens")


def test_faults_in_the_sequence_name_the_specimen_and_the_likelihood_still_answers():
    assert "S6" in notice(fitted(changed(stairs(), 5, stress=335.0), "staircase"), "uneven_step")
    broken = fitted(changed(stairs(), 4, runout=False), "staircase", method="likelihood")
    assert "broken at S6" in notice(broken, "broken_sequence")
    assert 315 < values(broken)["mean"] < 335


def test_the_finite_life_part_of_a_woehler_series_is_not_counted():
    upper = series_of((450, 5e4), (450, 7e4), (400, 2e5), (400, 3e5)).specimens
    fit = fitted(Series(specimens=(*upper[:2], *stairs().specimens, *upper[2:])), "staircase")
    assert values(fit) == values(fitted(stairs(), "staircase"))
    assert "T1, T2, T3 and T4" in notice(fit, "finite_life_part")


def test_the_base_decides_outcomes():
    series = changed(changed(stairs(), 2, runout=False, cycles=3e7), 17, cycles=2e6)
    fit = fitted(series, "staircase", base=1e7)
    assert values(fit) == values(fitted(stairs(OUTCOMES[:-1]), "staircase"))
    assert ("S3" in notice(fit, "outlasted_base")) and ("S18" in notice(fit, "stopped_early"))


def test_a_test_that_is_still_running_is_no_failure():
    running = Specimen("Next", 340.0).with_outcome("")
    fit = fitted(Series(specimens=(*stairs().specimens, running)), "staircase")
    assert fit.solution.counts() == (18, 9)
    assert "Next" in notice(fit, "running")


@given(
    st.lists(
        st.tuples(st.sampled_from([1e-3, 300.0, 300.5, 310.0, 320.0, 900.0]), st.booleans()), min_size=1, max_size=9
    )
)
@settings(max_examples=60)
def test_any_sequence_gives_clean_answers(rows):
    series = Series(specimens=tuple(Specimen("", stress, 1e7, stopped) for stress, stopped in rows))
    evaluation = completed(evaluate(analysed(series, "staircase")))
    assert evaluation.advice.stress > 0
    limit = evaluation.fit.solution.details()["design_limit"]
    assert 0 < limit < 1.5 * max(rows)[0] if any(stopped for _, stopped in rows) else limit is None
    for answer in evaluation.fit.solution.details()["methods"].values():
        assert answer["lower_limit"] is None or 0 < answer["lower_limit"] <= answer["mean"]
