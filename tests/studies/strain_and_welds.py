"""How often the statements of `strain-life` and `weld` hold, on simulated campaigns, and how fast both fit.

python packaging/bootstrap.py study strain_and_welds [CAMPAIGNS]
"""

import sys
from contextlib import suppress
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from fatigue_core import Series, Specimen, fit_series
from fatigue_core.analysis.confidence.profile import DRAWN
from fatigue_core.analysis.confidence.uncertainty import Uncertainty
from fatigue_core.analysis.published_tests import cruciform, sae_1137
from fatigue_core.data.notices import CannotFit
from fatigue_core.estimation.curves import find_crossing
from fatigue_core.estimation.simulation import simulate
from tests.campaigns import known_curve
from tests.helpers import analysed, codes, fitted
from tests.studies.timing import milliseconds, show

STEEL, MODULUS, LIFE_SCATTER = {"sigma_f": 1100.0, "b": -0.09, "eps_f": 0.9, "c": -0.6}, 208_000, 0.12
DECADES = np.array([3.5, 4.0, 5.0])
WARNINGS = {"slope_differs", "class_extrapolated"}
Z_10, Z_5 = -1.2815516, -1.6448536


def median_strain(log_cycles):
    reversals = 2 * 10**log_cycles
    return STEEL["sigma_f"] / MODULUS * reversals ** STEEL["b"] + STEEL["eps_f"] * reversals ** STEEL["c"]


def strain_campaign(count, random):
    """Lives scatter about the constants' curve, as the regressions assume and the design curve does not."""
    strains = np.resize([0.012, 0.008, 0.005, 0.0035, 0.0025, 0.0016], count)
    medians = find_crossing(lambda y: strains - median_strain(y), np.zeros(count), np.full(count, 9.0), 40)
    stresses, lives = STEEL["sigma_f"] * (2 * 10**medians) ** STEEL["b"], 10 ** random.normal(medians, LIFE_SCATTER)
    specimens = (
        Specimen("", stress, min(life, 1e6), life > 1e6, strain=strain)
        for stress, life, strain in zip(stresses.tolist(), lives.tolist(), strains.tolist(), strict=True)
    )
    return analysed(Series(specimens=tuple(specimens)), "strain-life", modulus=MODULUS)


def strain_life(count, campaigns):
    truth, held, errors = np.log10(100 * median_strain(DECADES - Z_10 * LIFE_SCATTER)), [], []
    for seed in range(campaigns):
        fit = fit_series(strain_campaign(count, np.random.default_rng([16, seed])))
        ends = fit.solution.intervals()
        held.append([(ends[name][0] or -np.inf) <= value <= (ends[name][1] or np.inf) for name, value in STEEL.items()])
        if fit.solution.curve:
            errors.append(Uncertainty(fit).bound(0.1, 0.9, DRAWN).strength(DECADES) - truth)
    columns = (np.mean(held, axis=0), np.mean(np.array(errors) <= 0, axis=0), 1 - 10 ** np.nanmedian(errors, axis=0))
    shares = " | ".join("; ".join(f"{100 * share:.0f}" for share in each) for each in columns)
    print(f"| {count} | {len(errors)} of {campaigns} | {shares} |", flush=True)


def weld(slope, lives, campaigns=500):
    """Ten tests of a detail that bears 100 MPa for 2·10⁶ cycles."""
    a = np.log10(2e6) + 2 * slope
    curve, found = known_curve("basquin", {"a": a, "b": -slope, "sigma": 0.18}), []
    ranges, truth = 100 * (2e6 / np.geomspace(*lives, 10)) ** (1 / slope), 100 * 10 ** (Z_5 * 0.18 / slope)
    for seed in range(campaigns):
        series = Series(specimens=simulate(curve, ranges, 1e7, np.random.default_rng([16, seed])), quantity="range")
        with suppress(CannotFit):
            fits = [fitted(series, "weld", rule=rule) for rule in ("iiw", "eurocode")]
            found.append([*(fit.solution.characteristic / truth for fit in fits), bool(codes(fits[0]) & WARNINGS)])
    *ratios, warned = np.array(found).T
    cells = " | ".join(f"{100 * np.mean(each <= 1):.0f} | {100 * (1 - np.median(each)):.0f}" for each in ratios)
    print(f"| {slope} | {lives[0]:.0e} to {lives[1]:.0e} | {cells} | {100 * warned.mean():.0f} |", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        show("`strain-life`, the example", milliseconds(partial(fit_series, sae_1137())), 20)
        show(
            "`strain-life`, 18 specimens",
            milliseconds(partial(fit_series, strain_campaign(18, np.random.default_rng(0)))),
            20,
        )
        show("`weld`, the example", milliseconds(partial(fit_series, cruciform())), 20)
        print("| True slope | Lives | IIW safe / % | Under the truth / % | EN safe / % | Under / % | Warned / % |")
        for slope, lives in ((3, (1e5, 3e6)), (4, (1e5, 3e6)), (2.5, (1e5, 3e6)), (2.5, (5e4, 3e5))):
            weld(slope, lives)
        print("| Specimens | With curves | Intervals hold / % | R90C90 holds / % | Under the truth / % |")
        for count in (8, 18):
            strain_life(count, int(sys.argv[1]) if sys.argv[1:] else 100)
