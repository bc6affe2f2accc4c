"""How often the R90C90 bound lies below the true 10 % strength, on simulated campaigns. A missing bound is a miss.

python packaging/bootstrap.py study coverage [MODEL+MODEL] [CAMPAIGNS]
"""

import sys
import time
from dataclasses import dataclass, field, replace

import numpy as np
from threadpoolctl import threadpool_limits

from fatigue_core import Analysis, Series, fit_series
from fatigue_core.confidence.uncertainty import Uncertainty
from fatigue_core.estimation.simulation import simulate
from fatigue_core.models.duplex.model import TI_6AL_4V
from fatigue_core.models.uniform.model import D16T
from fatigue_core.notices import CannotFit
from tests.campaigns import known_curve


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
        1000,
        {"distribution": distribution},
    )
    for distribution in ("lognormal", "weibull")
    for censored in (False, True)
    for count in (10, 15, 30)
} | {
    "woehler": Case(
        "woehler",
        {"a": 28.25, "b": -8.95, "sigma": 0.25, "mu_limit": 2.469, "sigma_limit": 0.0145},
        (420, 370, 330, 305, 295, 285),
        26,
        1e7,
        (5, 6, 7),
        500,
    ),
    "competing": Case(
        "competing",
        {"sf_a": 1691.8, "k_a": 15.75, "m_a": 1.443, "sf_b": 1208.4, "k_b": 21.58, "m_b": 0.9226},
        (480, 500, 520, 540, 580, 620, 700),
        26,
        2e8,
        (6, 7, 8),
        500,
    ),
    "uniform": Case("uniform", D16T.fixed, (196, 177, 162, 147, 137, 127), 26, 5e7, (5, 6, 7), 500),
    "duplex": Case(
        "duplex",
        {**TI_6AL_4V.fixed, "sigma_transition": 0.006},
        (740, 710, 685, 665, 655, 630, 600, 570, 545, 530, 520, 720, 510),
        26,
        1e10,
        (5, 6, 7, 8, 10),
        300,
    ),
    "random-limit": Case(
        "random-limit",
        {"beta0": 37.18, "beta1": -5.1, "sigma": 0.289, "mu_limit": 5.366, "sigma_limit": 0.031},
        (380, 340, 300, 280, 270),
        26,
        2e7,
        (5, 6, 7),
        300,
    ),
}


def bounds(series, decades, method):
    options = {**series.analysis.options, "bound": method}
    fit = fit_series(replace(series, analysis=replace(series.analysis, options=options)))
    return Uncertainty(fit).bound(0.1, 0.9).strength(decades)


def study(name, case, campaigns):
    curve, decades = known_curve(case.model, case.truth, **case.options), np.array(case.decades, dtype=float)
    truth, started = curve.strength(decades, 0.1), time.perf_counter()
    held = {"calibrated": [], "likelihood-ratio": []}
    for seed in range(campaigns):
        specimens = simulate(
            curve, np.resize(case.levels, case.specimens), case.runout_at, np.random.default_rng([7, seed])
        )
        series = Series(
            specimens=specimens,
            conditions={"runout_limit": f"{case.runout_at:g}"},
            analysis=Analysis(case.model, {**case.options, "seed": str(seed)}),
        )
        try:
            found = {method: bounds(series, decades, method) for method in held}
        except CannotFit:
            continue
        for method, bound in found.items():
            held[method].append(bound <= truth)
    shares = ["; ".join(f"{share:.1f}" for share in 100 * np.mean(each, axis=0)) for each in held.values()]
    lives = "; ".join(f"1e{decade}" for decade in case.decades)
    fitted, seconds = len(held["calibrated"]), time.perf_counter() - started
    print(f"| {name} | {lives} | {fitted} of {campaigns} | {shares[0]} | {shares[1]} | {seconds:.0f} s", flush=True)


if __name__ == "__main__":
    print("| Case | Life | Fitted | Calibrated / % | Plain / % | Time")
    with threadpool_limits(1):
        for name, case in CASES.items():
            if name.startswith(tuple(sys.argv[1].split("+")) if sys.argv[1:] else ""):
                study(name, case, int(sys.argv[2]) if sys.argv[2:] else case.campaigns)
