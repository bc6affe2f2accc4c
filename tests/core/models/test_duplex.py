import math

import numpy as np
import pytest
from scipy import optimize
from scipy.stats import norm

from fatigue_core import Series, lower_bounds
from fatigue_core.analysis.confidence.derived import critical_root
from fatigue_core.analysis.confidence.uncertainty import Uncertainty
from fatigue_core.data.notices import CannotFit, InputError
from fatigue_core.models.duplex.model import TI_6AL_4V
from fatigue_core.models.duplex.origins import MAPPING
from fatigue_core.models.duplex.transition_life import log_median
from fatigue_core.presentation.evaluation import Step, evaluate, refine
from fatigue_core.presentation.records import fit_record
from fatigue_core.presentation.views import view_of
from tests.campaigns import with_origins_hidden
from tests.helpers import codes, example, fitted, printed, series_of, shared, values

SURFACE = [(760, 2e4), (760, 6e4), (720, 1.5e5), (720, 9e4), (680, 9e5), (680, 4e5)]
INTERNAL = [(640, 3e7), (640, 6e7), (600, 7e7), (600, 2e8), (560, 2e8), (560, 4e8)]
SEPARATED = [*((*row, "surface") for row in SURFACE), *((*row, "fish-eye") for row in INTERNAL)]


@pytest.fixture(scope="module")
def published():
    return fitted(Series(), "duplex", TI_6AL_4V.fixed)


@pytest.mark.parametrize(
    ("cycles", "expected"),
    [(1e6, "659.944 679.565 708.118"), (1e8, "545.677 592.819 644.083"), (1e10, "515.750 524.808 534.025")],
)
def test_published_strengths(published, cycles, expected):
    assert [published.strength(cycles, p).stress for p in (0.1, 0.5, 0.9)] == list(map(printed, expected.split()))


def test_published_lives_end_in_no_failure(published):
    lives = [math.log10(published.life(526, p).cycles) for p in (0.1, 0.5, 0.9)]
    assert lives == [printed("8.30154"), printed("8.99621"), math.inf]


def test_check_values_of_the_simulated_campaign():
    series = shared("duplex_simulated")
    with_limit, without = fitted(series, "duplex", limit="yes"), fitted(series, "duplex", limit="no")
    assert with_limit.log_likelihood == printed("-10.94102")
    assert values(with_limit)["mu_transition"] == printed("2.81592")
    assert values(with_limit)["mu_limit"] == printed("2.72036")
    assert without.log_likelihood == printed("-28.45141")
    assert values(without)["sigma_transition"] == printed("0.114")


def test_check_value_of_the_unlabelled_aluminium():
    fit = fitted(shared("a7075_vhcf"), "duplex", limit="yes")
    assert fit.log_likelihood >= 4.5878
    assert values(fit)["sigma_internal"] / values(fit)["sigma_surface"] == pytest.approx(5)
    assert fit.parameters["sigma_surface"].status == "at_limit"
    assert "branches_inferred" in codes(fit)


@pytest.mark.parametrize("hidden", [0, 0.4, 1])
def test_log_likelihood_is_that_of_the_plain_formula(hidden):
    series = with_origins_hidden(example("Ti-6Al-4V"), hidden, np.random.default_rng(0))
    fit = fitted(series, "duplex", limit="yes")
    v, total = values(fit), 0.0
    for each in series.specimens:
        x, y = math.log10(each.stress), math.log10(each.cycles)
        surface, internal = (norm(v[f"a_{m}"] + v[f"b_{m}"] * x, v[f"sigma_{m}"]) for m in ("surface", "internal"))
        above, beyond = (norm.cdf(x, v[f"mu_{name}"], v[f"sigma_{name}"]) for name in ("transition", "limit"))
        parts = {"surface": surface.pdf(y) * above, "internal": internal.pdf(y) * beyond * (1 - above)}
        survival = 1 - surface.cdf(y) * above - internal.cdf(y) * beyond * (1 - above)
        total += math.log(survival if each.runout else parts.get(each.origin, sum(parts.values())))
    assert fit.log_likelihood == pytest.approx(total, abs=1e-7)


def test_auto_says_which_form_it_chose():
    with_runouts, without = fitted(example("Ti-6Al-4V"), "duplex"), fitted(series_of(*SEPARATED), "duplex")
    assert (len(with_runouts.parameters), len(without.parameters)) == (10, 8)
    assert any("form with a fatigue limit was chosen" in notice.text for notice in with_runouts.notices)
    assert any("form without a fatigue limit was chosen" in notice.text for notice in without.notices)


def test_a_transition_in_a_gap_takes_its_middle_and_says_where_to_test():
    fit = fitted(series_of(*SEPARATED), "duplex")
    transition = fit.parameters["mu_transition"]
    assert 10**transition.value == pytest.approx(math.sqrt(640 * 680))
    assert transition.status == fit.parameters["sigma_transition"].status == "not_identified"
    assert all(text in transition.note for text in ("640", "680", "Test near 660"))
    assert "unresolved_reading" in codes(fit.strength(5e6, 0.5))


def test_one_mixed_level_places_the_transition_but_not_its_scatter():
    fit = fitted(series_of(*SEPARATED, (660, 2e6, "surface"), (660, 2e7, "internal")), "duplex")
    assert 10 ** values(fit)["mu_transition"] == pytest.approx(660, abs=0.5)
    assert "one level only" in fit.parameters["sigma_transition"].note


def test_no_fatigue_limit_is_invented_without_runouts():
    fit = fitted(series_of(*SEPARATED), "duplex", limit="yes")
    assert fit.parameters["mu_limit"].status == "not_identified"
    assert fit.solution.details()["limit_stress"] is None
    assert math.isfinite(fit.life(400, 0.5).cycles)


def test_a_branch_on_one_level_has_no_slope():
    rows = [(700, 1e5, "surface"), (700, 2e5, "surface"), (700, 4e5, "surface"), *SEPARATED[6:]]
    assert fitted(series_of(*rows), "duplex").parameters["b_surface"].status == "not_identified"


@pytest.mark.parametrize(
    ("word", "branch"),
    [
        *((word, "internal") for word in ("inclusion", "fish-eye", "fisheye", "subsurface", "sub-surface", "interior")),
        *((word, "surface") for word in ("surface", "surface inclusion", "oberfläche")),
        *((word, "") for word in ("non-defect", "non-inclusion", "pore", "surface?")),
    ],
)
def test_common_words(word, branch):
    assert MAPPING.target(word, {}) == branch


def test_words_that_leave_a_branch_empty_are_dropped_with_an_offer_to_map_them():
    series = example("20MnCr5")
    dropped = fitted(series, "duplex", limit="no")
    assert dropped.log_likelihood == fitted(series, "duplex", limit="no", origins="ignore").log_likelihood
    assert any("mapping=non-defect:surface" in notice.text for notice in dropped.notices)
    assert not {"origins_ignored", "branches_inferred"} & codes(fitted(series, "duplex", mapping="Non-Defect:surface"))


def test_an_unmapped_word_counts_as_unknown():
    named = fitted(series_of(*SEPARATED, (660, 1e7, "pore")), "duplex")
    assert named.log_likelihood == fitted(series_of(*SEPARATED, (660, 1e7)), "duplex").log_likelihood
    assert "origin_unmapped" in codes(named)


def test_a_thin_branch_says_what_it_needs():
    with pytest.raises(CannotFit, match="surface branch has 2 failures and needs 3"):
        fitted(series_of(*SEPARATED[4:]), "duplex")


def test_the_limit_cannot_be_fixed_above_the_transition():
    with pytest.raises(InputError, match="below the transition"):
        fitted(example("Ti-6Al-4V"), "duplex", {"mu_limit": 2.9, "mu_transition": 2.8})


def test_published_transition_life(published):
    lives = [math.log10(each["cycles"]) for each in published.solution.details()["transition_life"]]
    assert lives == [printed("6.86015"), printed("7.03475"), printed("7.21511")]
    assert lives[1] == printed("7.035")
    assert [mark.position for mark in view_of(published).on_sn_plot()] == [pytest.approx(10 ** lives[1])]
    assert "hcf_test_end" in codes(published)


def test_a_wide_transition_gives_only_the_median_life():
    fit = fitted(Series(), "duplex", {**TI_6AL_4V.fixed, "sigma_transition": 0.015})
    (median,) = fit.solution.details()["transition_life"]
    assert (median["probability"], math.log10(median["cycles"])) == (0.5, printed("7.03"))
    assert "transition_life_median_only" in codes(fit)


@pytest.mark.parametrize("limit", [{}, {"mu_limit": 2.815, "sigma_limit": 0.02}])
def test_the_median_transition_life_follows_from_the_slots(limit):
    fit = fitted(series_of(*SEPARATED), "duplex", limit | {"mu_transition": 2.82})
    assert 10 ** log_median(fit.solution.ml_fit.maximum.theta) == pytest.approx(fit.solution.median, rel=1e-6)


def test_the_median_transition_lifes_interval_ends_where_the_profile_does():
    evaluation = refine(evaluate(example("Ti-6Al-4V")), Step.INTERVALS)
    fit, ml_fit = evaluation.fit, evaluation.fit.solution.ml_fit
    early, median, late = fit_record(fit, [], [], [], evaluation.intervals)["details"]["transition_life"]
    assert early.keys() == late.keys() == {"probability", "cycles"}
    assert median["lower"] < median["cycles"] < median["upper"]
    assert next(each.interval for each in evaluation.key_figures if each.label == "Transition life")
    for end in (median["lower"], median["upper"]):
        found = optimize.minimize(
            lambda theta: tuple(-each[0] for each in ml_fit.likelihood.evaluate(theta[None])[:2]),
            ml_fit.maximum.theta,
            jac=True,
            constraints=[
                {"type": "eq", "fun": lambda theta, end=end: log_median(theta) - math.log10(end)},
                {"type": "ineq", "fun": ml_fit.likelihood.region.slack},
            ],
        )
        root = math.sqrt(2 * (ml_fit.maximum.value + found.fun))
        assert root == pytest.approx(critical_root(fit.sample.failures, 4), abs=0.01)


def test_a_transition_in_a_gap_widens_the_interval_of_its_life():
    def width(fixed):
        low, high = Uncertainty(fitted(series_of(*SEPARATED), "duplex", fixed)).derived_intervals()["transition_life"]
        return high / low

    assert width({}) > 1.3 * width({"mu_transition": math.log10(660)})


def test_the_design_value_at_the_fatigue_limit_stays_near_it():
    """The limit's own interval is 516 to 536 MPa, and enumerating all outcomes at the limit puts the bound at 495."""
    fit = fitted(shared("duplex_simulated"), "duplex")
    assert 485 < lower_bounds(fit, 0.9, strengths=[fit.strength(1e10, 0.1)])[1][0].lower < 505
