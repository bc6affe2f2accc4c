"""How often the R90C90 bound lies below the true 10 % strength, on simulated campaigns, and by how much.

A missing bound is a miss.

python packaging/bootstrap.py study coverage [START OF A CASE'S NAME+ANOTHER] [CAMPAIGNS]
"""

import sys
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
from threadpoolctl import threadpool_limits

from fatigue_core import Analysis, Series, fit_series
from fatigue_core.analysis.confidence.bounds import LikelihoodRatioBound
from fatigue_core.analysis.confidence.profile import DRAWN, ROUGH
from fatigue_core.analysis.confidence.uncertainty import Uncertainty
from fatigue_core.data.formatting import power_of_ten
from fatigue_core.data.notices import CannotFit
from fatigue_core.estimation.simulation import simulate
from fatigue_core.models.crack_growth.model import H13
from fatigue_core.models.duplex.model import TI_6AL_4V
from fatigue_core.models.uniform.model import D16T
from tests.campaigns import h13_campaign, known_curve, with_origins_hidden


@dataclass(frozen=True)
class Case:
    """`levels` are filled in turn. `decades` are the log10 lives at which the bound is judged.

    Each campaign moves all levels by up to the share `moved`, and hides the share `hidden` of the origins.
    """

    model: str
    truth: dict
    levels: tuple
    specimens: int
    runout_at: float
    decades: tuple
    campaigns: int
    options: dict = field(default_factory=dict)
    moved: float = 0.0
    hidden: float = 0.0


# So many campaigns give the median of what the bound gives away.
_IN_FULL = 30
_LINE = {"a": 30.0, "b": -9.5, "sigma": 0.25}
CASES = {
    f"basquin, {distribution}, {count} specimens, {'with' if censored else 'no'} run-outs": Case(
        "basquin",
        _LINE,
        (400, 350, 310, 280, 255),
        count,
        1e7 if censored else 1e15,
        (7,),
        2000,
        {"distribution": distribution},
    )
    for distribution in ("lognormal", "weibull")
    for censored in (False, True)
    for count in (10, 15, 30)
}
CASES["woehler"] = Case(
    "woehler",
    {"a": 28.25, "b": -8.95, "sigma": 0.25, "mu_limit": 2.469, "sigma_limit": 0.0145},
    (420, 370, 330, 305, 295, 285),
    26,
    1e7,
    (5, 6, 7),
    600,
)
CASES["competing, 480 to 700 MPa"] = Case(
    "competing",
    {"sf_a": 1691.8, "k_a": 15.75, "m_a": 1.443, "sf_b": 1208.4, "k_b": 21.58, "m_b": 0.9226},
    (480, 500, 520, 540, 580, 620, 700),
    26,
    2e8,
    (6, 7, 8),
    600,
)
CASES["competing, 440 to 700 MPa"] = replace(
    CASES["competing, 480 to 700 MPa"], levels=(440, 470, 500, 540, 580, 620, 700)
)
CASES["competing, slopes 8 and 30"] = replace(
    CASES["competing, 480 to 700 MPa"],
    truth={"sf_a": 4900.0, "k_a": 8.0, "m_a": 1.5, "sf_b": 1000.0, "k_b": 30.0, "m_b": 1.0},
    campaigns=300,
)
CASES["competing, half the origins unknown"] = replace(CASES["competing, 440 to 700 MPa"], hidden=0.5, campaigns=300)
CASES["mixture, origins known"] = Case(
    "mixture",
    {"share": 0.4, "a_1": 31.0, "b_1": -10.0, "sigma_1": 0.2, "a_2": 37.2, "b_2": -12.0, "sigma_2": 0.3},
    (440, 400, 360, 320, 290, 260),
    26,
    2e8,
    (5, 6, 7),
    300,
)
CASES["mixture, origins unknown"] = replace(CASES["mixture, origins known"], hidden=1.0)
CASES["uniform"] = Case("uniform", D16T.fixed, (196, 177, 162, 147, 137, 127), 26, 5e7, (5, 6, 7), 600)
CASES["duplex, 13 levels"] = Case(
    "duplex",
    {**TI_6AL_4V.fixed, "sigma_transition": 0.006},
    (740, 710, 685, 665, 655, 630, 600, 570, 545, 530, 520, 720, 510),
    26,
    1e10,
    (5, 6, 7, 8, 10),
    300,
)
_DUPLEX = CASES["duplex, 13 levels"]
# A few yes-or-no outcomes decide the bound at a threshold, so it matters where the levels happen to lie.
for _scatter in (0.006, 0.012, 0.025):
    CASES[f"duplex, moved levels, thresholds scatter by {_scatter}"] = replace(
        _DUPLEX,
        truth={**_DUPLEX.truth, "sigma_transition": _scatter, "sigma_limit": _scatter},
        moved=0.02,
        decades=(7, 10),
    )
CASES["duplex, 26 levels"] = replace(_DUPLEX, levels=tuple(np.geomspace(490, 740, 26).round()), moved=0.02)
CASES["duplex, half the origins unknown"] = replace(_DUPLEX, moved=0.02, hidden=0.5)
CASES["duplex, origins unknown"] = replace(_DUPLEX, moved=0.02, hidden=1.0)
CASES["random-limit"] = Case(
    "random-limit",
    {"beta0": 37.18, "beta1": -5.1, "sigma": 0.289, "mu_limit": 5.366, "sigma_limit": 0.031},
    (380, 340, 300, 280, 270),
    26,
    2e7,
    (5, 6, 7),
    300,
)


# It has no likelihood, so its bound is the bootstrap's.
CASES["crack-growth"] = Case("crack-growth", H13.fixed, (), 26, 1e15, (9, 10), 150, {"hardness": "560"})


def campaign(case, curve, seed):
    if not case.levels:
        return h13_campaign(case.specimens, 0.02, seed)
    levels, chance = np.resize(case.levels, case.specimens), np.random.default_rng([8, seed])
    levels = levels * (1 + case.moved * chance.uniform(-1, 1))
    series = Series(
        specimens=simulate(curve, levels, case.runout_at, np.random.default_rng([7, seed])),
        conditions={"runout_limit": f"{case.runout_at:g}"},
        analysis=Analysis(case.model, {**case.options, "seed": str(seed)}),
    )
    return with_origins_hidden(series, case.hidden, chance)


def judged(series, decades, truth, in_full):
    """Whether the default bound holds, whether the plain one does, and the default bound; +inf where not needed.

    Calibration only lowers the plain bound, and its critical value stays under that of 99.9 %. Where the first holds
    and the second exists, the calibrated bound therefore holds, and is worked out only `in_full`.
    """
    fit, needed, plain = fit_series(series), np.ones(len(decades), dtype=bool), np.full(len(decades), np.nan)
    if ml_fit := fit.solution.ml_fit:
        plain = LikelihoodRatioBound(ml_fit, 0.1, 0.9, ROUGH).strength(decades)
        if not in_full:
            widest = LikelihoodRatioBound(ml_fit.with_assumptions(), 0.1, 0.999, ROUGH).strength(decades)
            needed = ~(plain <= truth - 1e-3) | np.isnan(widest)
    bound = np.full(len(decades), np.inf)
    if needed.any():
        bound[needed] = Uncertainty(fit).bound(0.1, 0.9, DRAWN).strength(decades[needed])
    return ~needed | (bound <= truth), plain <= truth, bound


def study(name, case, campaigns):
    curve, decades = known_curve(case.model, case.truth, **case.options), np.array(case.decades, dtype=float)
    truth, found = curve.strength(decades, 0.1), []
    for seed in range(campaigns):
        with suppress(CannotFit):
            found.append(judged(campaign(case, curve, seed), decades, truth, len(found) < _IN_FULL))
    holds, plain_holds, bound = np.moveaxis(found, 1, 0)
    given_away = np.median(np.nan_to_num(1 - 10 ** (bound[:_IN_FULL] - truth), nan=1), axis=0)
    columns = holds.mean(axis=0), given_away, plain_holds.mean(axis=0), np.isnan(bound).mean(axis=0)
    shares = ["; ".join(f"{100 * share:.1f}" for share in column) for column in columns]
    lives = "; ".join(map(power_of_ten, case.decades))
    print(f"| {name} | {lives} | {len(found)} of {campaigns} | {' | '.join(shares)} |", flush=True)


if __name__ == "__main__":
    print("| Case | Life | Fitted | Holds / % | Gives away / % | Plain / % | No bound / % |")
    with threadpool_limits(1):
        for prefix in sys.argv[1].split("+") if sys.argv[1:] else [""]:
            for name, case in CASES.items():
                if name.startswith(prefix):
                    study(name, case, int(sys.argv[2]) if sys.argv[2:] else case.campaigns)
