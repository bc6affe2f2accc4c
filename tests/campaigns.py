"""Simulated campaigns on made-up materials, from aluminium-like to tool-steel-like."""

from dataclasses import replace

import numpy as np

from fatigue_core.analysis.fitting import fit_series
from fatigue_core.data.series import Analysis, Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.estimation.simulation import simulate
from fatigue_core.models.crack_growth.model import H13


def known_curve(model, fixed, **options):
    return fit_series(Series(analysis=Analysis(model, options, fixed))).solution.curve


def _levels(random, lowest, highest):
    levels = np.round(10 ** np.linspace(lowest, highest, random.integers(5, 13)), 1)
    return np.resize(levels, random.integers(16, 46))


def _line(name, through, slope, sigma):
    x, y = through
    return {f"a{name}": y + slope * x, f"b{name}": -slope, f"sigma{name}": sigma}


def basquin_campaign(random):
    x, slope = random.uniform(1.8, 3.2), random.uniform(3, 25)
    options = {"distribution": str(random.choice(["lognormal", "weibull"]))}
    curve = known_curve("basquin", _line("", (x, 6), slope, random.uniform(0.08, 0.6)), **options)
    specimens = simulate(curve, _levels(random, x - 1.3 / slope, x + 1.5 / slope), 1e7, random)
    return Series(specimens=specimens, analysis=Analysis("basquin", options))


def duplex_campaign(random):
    x, drop = random.uniform(2.2, 3.2), random.uniform(0.06, 0.2)
    truth = {
        **_line("_surface", (x, random.uniform(5.5, 6.8)), random.uniform(6, 35), random.uniform(0.1, 0.5)),
        **_line("_internal", (x, random.uniform(7, 8)), random.uniform(6, 18), random.uniform(0.15, 0.45)),
        "mu_transition": x,
        "sigma_transition": 10 ** random.uniform(-2.6, -1.5),
    }
    if random.random() < 0.6:
        truth |= {"mu_limit": x - drop * 0.85, "sigma_limit": 10 ** random.uniform(-2.5, -1.7)}
    stresses = _levels(random, x - drop, x + random.uniform(0.04, 0.12))
    specimens = simulate(known_curve("duplex", truth), stresses, float(random.choice([1e9, 1e10])), random)
    return Series(specimens=specimens, analysis=Analysis("duplex", {"limit": str(random.choice(["yes", "no"]))}))


def competing_campaign(random):
    stress, truth = 10 ** random.uniform(2.2, 3.1), {}
    for mode in ("pore", "surface", "inclusion")[: random.choice([2, 2, 3])]:
        slope = random.uniform(8, 25)
        sf = stress * 10 ** (random.uniform(6.8, 7.2) / slope)
        truth |= {f"sf_{mode}": sf, f"k_{mode}": slope, f"m_{mode}": random.uniform(0.7, 3)}
    stresses = _levels(random, np.log10(stress) - 0.08, np.log10(stress) + 0.1)
    specimens = simulate(known_curve("competing", truth), stresses, 2e8, random)
    if min(sum(each.origin == name[3:] for each in specimens) for name in truth if name.startswith("sf_")) < 5:
        return competing_campaign(random)
    return Series(specimens=specimens, analysis=Analysis("competing"))


def with_origins_hidden(series, share, random):
    specimens = (replace(each, origin="") if random.random() < share else each for each in series.specimens)
    return replace(series, specimens=tuple(specimens))


def mixture_campaign(random):
    x, slope = random.uniform(2.2, 3.1), random.uniform(5, 18)
    truth = {
        "share": random.uniform(0.3, 0.7),
        **_line("_1", (x, 5.8), slope, random.uniform(0.1, 0.3)),
        **_line("_2", (x, random.uniform(6.5, 7.5)), slope * random.uniform(0.7, 1.6), random.uniform(0.1, 0.4)),
    }
    specimens = simulate(known_curve("mixture", truth), _levels(random, x - 1 / slope, x + 1 / slope), 2e8, random)
    return Series(specimens=specimens, analysis=Analysis("mixture"))


def h13_campaign(count, noise, seed):
    """Simulated from H13, with this relative error on the sizes and ten times as much on the lives."""
    random, material, specimens = (
        np.random.default_rng(seed),
        known_curve("crack-growth", H13.fixed, hardness="560").material,
        [],
    )
    while len(specimens) < count:
        stress, z = random.choice([500.0, 545.0, 590.0, 635.0]), random.normal()
        defect = random.gumbel(34.35, 10.73)
        true = [10 ** material.log_life(np.log10(stress), defect, z), defect, material.fga_size(stress, z)]
        cycles, defect, fga = (np.array(true) * np.exp(random.normal(0, [10 * noise, noise, noise]))).tolist()
        if 1 < cycles < 1e15:
            specimens.append(Specimen(f"S{len(specimens)}", stress, cycles, defect_size=defect, fga_size=fga))
    return Series(specimens=tuple(specimens), analysis=Analysis("crack-growth", {"hardness": "560"}))


def staircase_campaign(random, count, step, near=500.0, strength=None):
    stress, specimens = round(near + step * random.uniform(-1, 1)), []
    for number in range(1, count + 1):
        failed = (strength() if strength else random.normal(500, 20)) < stress
        specimens.append(Specimen(str(number), float(stress), None if failed else 1e7, not failed))
        stress += -step if failed else step
    return Series(specimens=tuple(specimens), analysis=Analysis("staircase"))


WALKER = {"a": 20.0, "b": -7.0, "sigma": 0.22, "gamma": 0.46}
CASTING = {"a": 23.0, "b": -6.5, "c": -1.5, "sigma": 0.14, "mu_defect": 220.0, "sigma_defect": 80.0}


def ratio_campaign(curve, count, random, equivalents=(150, 125, 105, 88, 72), ratios=(-1, 0.1, 0.5)):
    """From a `mean-stress` curve: at each ratio, the amplitudes with these equivalents. Tests stop at 10⁷ cycles."""
    ratio = np.resize(np.array(ratios, dtype=float), count)
    own = curve.at(ratio)
    stresses = np.round(10 ** own.stress(np.log10(np.resize(np.repeat(equivalents, len(ratios)), count))), 1)
    specimens = zip(simulate(own, stresses, 1e7, random), ratio.tolist(), strict=True)
    return Series(
        specimens=tuple(replace(each, stress_ratio=ratio) for each, ratio in specimens),
        conditions={"runout_limit": "1e7"},
        analysis=Analysis("mean-stress"),
    )


def defect_campaign(count, random, missing=0.0, sizes=None):
    """From `CASTING`, or with other `sizes`. This share of the failures has none measured, and no run-out has."""
    truth = CASTING
    sizes = np.maximum(random.gumbel(truth["mu_defect"], truth["sigma_defect"], count), 5) if sizes is None else sizes
    stresses = np.resize([170.0, 145.0, 125.0, 105.0, 88.0], count)
    curve = known_curve("defects", truth).given({"defect_size": sizes})
    unmeasured = random.permutation(count) < round(missing * count)
    specimens = zip(simulate(curve, stresses, 1e7, random), sizes.round().tolist(), unmeasured, strict=True)
    return Series(
        specimens=tuple(each if each.runout or no else replace(each, defect_size=size) for each, size, no in specimens),
        conditions={"runout_limit": "1e7"},
        analysis=Analysis("defects"),
    )
