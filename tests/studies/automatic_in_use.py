"""The automatic curve on real lives, as a judge of named models, and in comparing series.

python packaging/bootstrap.py study automatic_in_use [CAMPAIGNS]
"""

import sys
from dataclasses import replace

import numpy as np

from fatigue_core.analysis.comparison.second_opinion import SecondOpinion
from fatigue_core.analysis.comparison.two_series import compare_series
from fatigue_core.data.sample import Sample
from tests.helpers import fitted, shared
from tests.materials import materials


def under_the_curve(series, draws):
    """The mean share of all specimens that fail under the design curve of 20 drawn ones, by fifth of the stresses."""
    every, random, shares = Sample.of(series), np.random.default_rng(3), []
    fifths = np.array_split(np.argsort(every.x, kind="stable"), 5)
    for _ in range(draws):
        drawn = tuple(series.specimens[row] for row in random.choice(len(series.specimens), 20, replace=False))
        bound = fitted(replace(series, specimens=drawn), "auto").solution.lower_bound(0.1, 0.9)
        under = every.failed & (every.x < bound.strength(every.y))
        shares.append([under[each].mean() for each in fifths])
    return 100 * np.mean(shares, axis=0), 100 * np.mean(np.array(shares) <= 0.1, axis=0)


def rejected(material, model, campaigns):
    series = [material.campaign(seed) for seed in range(campaigns)]
    return 100 * np.mean([SecondOpinion(each).rejects(fitted(each, model)) for each in series])


def false_alarms(material, pairs):
    found = [compare_series(material.campaign(2 * seed), material.campaign(2 * seed + 1)) for seed in range(pairs)]
    alarms = [
        [*(test.p_value < 0.05 for test in each.tests), not each.strength.lower < 1 < each.strength.upper]
        for each in found
    ]
    return 100 * np.mean(alarms, axis=0)


def main(campaigns=100):
    known = materials()
    mean, within = under_the_curve(shared("laminate_panel"), campaigns)
    print("Laminate, % under the curve by fifth:", mean.round(1), "; % of draws with at most 10 %:", within.round())
    for name, model in (
        ("Line, k = 20", "basquin"),
        ("Line, k = 8, Weibull", "basquin"),
        ("Line and narrow limit", "woehler"),
        ("Sharp knee, k = 5 to 45", "basquin"),
        ("Duplex steel", "basquin"),
    ):
        print(f"{name}: {model} rejected in {rejected(known[name], model, campaigns):.0f} %", flush=True)
    for name in ("Line, k = 20", "Sharp knee, k = 5 to 45"):
        print(
            f"{name}: % false alarms of curve, slope, scatter and ratio:", false_alarms(known[name], campaigns).round()
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
