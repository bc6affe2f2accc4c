"""What advised testing gains over even spacing, and whether the design curve's coverage survives it.

Each campaign has 20 specimens: all evenly spread, or 8 so and 12 by advice.

python packaging/bootstrap.py study advice [CAMPAIGNS [PART OF A NAME]]
"""

import sys
from contextlib import suppress
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from fatigue_core.analysis.advice.next_specimen import advise
from fatigue_core.analysis.confidence.uncertainty import Uncertainty
from fatigue_core.analysis.fitting import fit_series
from fatigue_core.data.notices import CannotFit
from fatigue_core.data.series import Analysis, Plan, Series
from fatigue_core.estimation.simulation import simulate
from tests.campaigns import known_curve
from tests.studies.coverage import CASES

# name: (case of the coverage study, range of stress, aim)
STUDIES = {
    "woehler, median strength at 10⁷": (CASES["woehler"], (260, 420), "median"),
    "woehler, design strength at 10⁷": (CASES["woehler"], (260, 420), "design"),
    "woehler, fatigue limit": (CASES["woehler"], (260, 420), "limit"),
    "duplex, transition stress": (CASES["duplex, 13 levels"], (540, 760), "transition"),
}


def try_fit(series):
    with suppress(CannotFit):
        return fit_series(series)


def campaign(case, span, aim, spread, random):
    curve = known_curve(case.model, case.truth)
    # The grid is shifted at random, so that neither design is lucky in where its levels fall.
    levels = np.linspace(*span, spread + 1)[:-1] + random.uniform() * np.ptp(span) / spread
    series = Series(
        specimens=simulate(curve, levels.round(), case.runout_at, random),
        conditions={"runout_limit": f"{case.runout_at:g}"},
        analysis=Analysis(case.model),
        plan=Plan(aim, *span),
    )
    while len(series.specimens) < 20:
        stress = advise(series, try_fit(series)).stress
        series = replace(series, specimens=series.specimens + simulate(curve, [stress], case.runout_at, random))
    return try_fit(series)


def aimed_at(fit, aim):
    if aim in ("transition", "limit"):
        return 10 ** fit.parameters[f"mu_{aim}"].value
    return fit.strength(1e7, 0.5 if aim == "median" else 0.1).stress


def study(name, campaigns):
    case, span, aim = STUDIES[name]
    truth = fit_series(Series(analysis=Analysis(case.model, fixed=case.truth)))
    errors, held = [], []
    for spread in (20, 8):
        fits = [campaign(case, span, aim, spread, np.random.default_rng([11, seed])) for seed in range(campaigns)]
        fits = [fit for fit in fits if fit]
        errors.append(np.sqrt(np.mean([(aimed_at(fit, aim) - aimed_at(truth, aim)) ** 2 for fit in fits])))
        bounds = np.array([Uncertainty(fit).bound(0.1, 0.9).strength(np.array([7.0]))[0] for fit in fits])
        held.append(f"{100 * np.mean(10**bounds <= aimed_at(truth, 'design')):.1f} ({len(fits)})")
    gain = 100 * (1 - errors[1] / errors[0])
    print(f"| {name} | {errors[0]:.2f} | {errors[1]:.2f} | {gain:.0f} | {held[0]} | {held[1]} |", flush=True)


if __name__ == "__main__":
    print("| Aim | Error, even / MPa | Error, advised / MPa | Lower by / % | Coverage, even | Coverage, advised |")
    with threadpool_limits(1):
        for name in (name for name in STUDIES if "".join(sys.argv[2:]) in name):
            study(name, int(sys.argv[1]) if sys.argv[1:] else 300)
