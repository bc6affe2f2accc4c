"""How often the R90C90 bound lies below the true 10 % strength, on simulated campaigns. A missing bound is a miss.

python packaging/bootstrap.py study coverage [MODEL+MODEL] [CAMPAIGNS]
"""

import sys
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
from threadpoolctl import threadpool_limits

from fatigue_core import Analysis, Series, fit_series
from fatigue_core.analysis.confidence.uncertainty import Uncertainty
from fatigue_core.data.formatting import power_of_ten
from fatigue_core.data.notices import CannotFit
from fatigue_core.estimation.simulation import simulate
from fatigue_core.models.crack_growth.model import H13
from fatigue_core.models.duplex.model import TI_6AL_4V
from fatigue_core.models.uniform.model import D16T
from tests.campaigns import h13_campaign, known_curve


@dataclass(frozen=True)
class Case:
    """`levels` are filled in turn. `decades` are the log10 lives at which the bound is judged."""

    model: str
    truth: dict
    levels: tuple
    specimens: int
    runout_at: float
    decades: tuple
    campaigns: int
    options: dict = field(default_factory=dict)


_LINE = {"a": 30.0, "b": -9.5, "sigma": 0.25}
CASES = {
    f"basquin, {distribution}, {count} specimens, {'with' if censored else 'no'} run-outs": Case(
        "basquin",
        _LINE,
        (400, 350, 310, 280, 255),
        count,
        1e7 if censored else 1e15,
        (7,),
        3000,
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
CASES["duplex, 26 levels"] = replace(CASES["duplex, 13 levels"], levels=tuple(np.geomspace(490, 740, 26).round()))
CASES["random-limit"] = Case(
    "random-limit",
    {"beta0": 37.18, "beta1": -5.1, "sigma": 0.289, "mu_limit": 5.366, "sigma_limit": 0.031},
    (380, 340, 300, 280, 270),
    26,
    2e7,
    (5, 6, 7),
    300,
)


# It has no likelihood, so its plain bound is the percentile bootstrap.
CASES["crack-growth"] = Case("crack-growth", H13.fixed, (), 26, 1e15, (9, 10), 150, {"hardness": "560"})


def campaign(case, curve, seed):
    if not case.levels:
        return h13_campaign(case.specimens, 0.02, seed)
    return Series(
        specimens=simulate(
            curve, np.resize(case.levels, case.specimens), case.runout_at, np.random.default_rng([7, seed])
        ),
        conditions={"runout_limit": f"{case.runout_at:g}"},
        analysis=Analysis(case.model, {**case.options, "seed": str(seed)}),
    )


def bounds(series, decades, method):
    options = {**series.analysis.options, "bound": method}
    fit = fit_series(replace(series, analysis=replace(series.analysis, options=options)))
    return Uncertainty(fit).bound(0.1, 0.9).strength(decades)


def study(name, case, campaigns):
    curve, decades = known_curve(case.model, case.truth, **case.options), np.array(case.decades, dtype=float)
    truth, found = curve.strength(decades, 0.1), []
    for seed in range(campaigns):
        series = campaign(case, curve, seed)
        with suppress(CannotFit):
            found.append([bounds(series, decades, method) for method in ("calibrated", "likelihood-ratio")])
    calibrated, plain = np.moveaxis(found, 1, 0)
    shares = [
        "; ".join(f"{share:.1f}" for share in 100 * flags.mean(axis=0))
        for flags in (calibrated <= truth, plain <= truth, np.isnan(calibrated))
    ]
    lives = "; ".join(map(power_of_ten, case.decades))
    print(f"| {name} | {lives} | {len(found)} of {campaigns} | {' | '.join(shares)} |", flush=True)


if __name__ == "__main__":
    print("| Case | Life | Fitted | Calibrated / % | Plain / % | No bound / % |")
    with threadpool_limits(1):
        for prefix in sys.argv[1].split("+") if sys.argv[1:] else [""]:
            for name, case in CASES.items():
                if name.startswith(prefix):
                    study(name, case, int(sys.argv[2]) if sys.argv[2:] else case.campaigns)
