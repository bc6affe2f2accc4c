import numpy as np
import pytest

from fatigue_core import fit_series
from fatigue_core.data.notices import CannotFit
from fatigue_core.data.sample import Sample
from fatigue_core.estimation import optimiser
from fatigue_core.estimation.optimiser import maximise
from fatigue_core.estimation.problem import Problem
from fatigue_core.estimation.region import Constraint, Region
from fatigue_core.estimation.structure_likelihood import StructureLikelihood
from fatigue_core.models.competing.structure import competing_structure
from fatigue_core.models.duplex.structure import WITH_LIMIT
from tests import campaigns
from tests.brute_force import best_log_likelihood
from tests.helpers import example, fitted


@pytest.mark.parametrize(
    ("structure", "theta"),
    [
        (WITH_LIMIT, [7, -2, -0.5, 8, -1, -0.7, 0.3, -1.2, -0.8, -1]),
        (competing_structure(["surface", "internal"]), [7.5, -2, -0.3, 8.4, -1, -0.2]),
    ],
)
@pytest.mark.parametrize("hidden", [0, 0.5])
def test_gradient_and_hessian_match_finite_differences(structure, theta, hidden):
    series = campaigns.with_origins_hidden(example("Ti-6Al-4V"), hidden, np.random.default_rng(0))
    sample = Sample.of(series)
    likelihood = StructureLikelihood(Problem(series, sample, {}, {}), sample.modes, structure).evaluate
    steps = 1e-6 * np.eye(len(theta))
    _, gradient, hessian = likelihood(np.array([theta], dtype=float))
    above, below = likelihood(theta + steps), likelihood(theta - steps)
    assert gradient[0] == pytest.approx((above[0] - below[0]) / 2e-6, rel=1e-5, abs=1e-5)
    assert hessian[0] == pytest.approx((above[1] - below[1]) / 2e-6, rel=1e-5, abs=1e-4)


def bowl(theta, _sets):
    offset = theta - [-1.0, 3.0]
    return -(offset**2).sum(axis=1), -2 * offset, np.tile(-2 * np.eye(2), (len(theta), 1, 1))


def test_a_limit_is_let_go_when_sliding_along_another_gains():
    region = Region(2, [], [Constraint({0: 1}, 0), Constraint({0: 1, 1: -1}, 0)])
    assert maximise(bowl, np.array([[0.0, 0.0]]), region).theta == pytest.approx([1, 1])


def test_a_pin_holds_even_outside_the_limits():
    region = Region(2, [Constraint({0: 1}, -5)], [Constraint({0: 1}, 0)])
    assert maximise(bowl, np.array([[2.0, 0.0]]), region).theta == pytest.approx([-5, 3])


def test_a_fit_that_has_not_converged_gives_no_curve(monkeypatch):
    monkeypatch.setattr(optimiser, "_MAX_ITERATIONS", 1)
    with pytest.raises(CannotFit, match="did not settle"):
        fitted(example("20MnCr5"), "competing")


@pytest.mark.parametrize("seed", range(1000, 1004))
@pytest.mark.parametrize(
    ("campaign", "hidden"),
    [
        (campaigns.basquin_campaign, 0),
        (campaigns.competing_campaign, 0.15),
        (campaigns.duplex_campaign, 0),
        (campaigns.duplex_campaign, 1),
    ],
)
def test_no_random_start_finds_a_higher_maximum(campaign, hidden, seed):
    random = np.random.default_rng(seed)
    series = campaigns.with_origins_hidden(campaign(random), hidden, random)
    assert fit_series(series).log_likelihood > best_log_likelihood(series, 100) - 1e-3
