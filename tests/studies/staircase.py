"""How often a staircase's R90C90 limits lie below the true 10 % strength, and by how much. A missing limit is a miss.

python packaging/bootstrap.py study staircase [CAMPAIGNS]
"""

import sys
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from fatigue_core.analysis.fitting import fit_series
from tests.campaigns import staircase_campaign

MEAN, SD = 500.0, 20.0
# Each draws a strength. With it comes its 10 % point, in deviations from the mean.
NORMAL = (lambda random: random.normal(MEAN, SD), -1.28155)
WEAKEST_LINK = (lambda random: MEAN - SD * (random.gumbel() - 0.57722) / 1.28255, -1.30455)
# Name, specimens, deviation in steps, distribution, and the first level in steps above the mean.
CASES = [
    *(("normal", count, sd, NORMAL, 0) for count in (15, 30) for sd in (0.5, 1, 2)),
    ("normal", 8, 1, NORMAL, 0),
    ("normal", 15, 3, NORMAL, 0),
    ("normal", 30, 3, NORMAL, 0),
    ("normal, begun 4 steps high", 15, 1, NORMAL, 4),
    ("weakest link", 15, 1, WEAKEST_LINK, 0),
    ("weakest link", 30, 2, WEAKEST_LINK, 0),
]


def study(name, count, sd, distribution, first, campaigns):
    (draw, point), step, found = distribution, SD / sd, []
    for seed in range(campaigns):
        random = np.random.default_rng([13, seed])
        series = staircase_campaign(random, count, step, MEAN + first * step, partial(draw, random))
        details = fit_series(series).solution.details()
        found.append([details["design_limit"], *(each["lower_limit"] for each in details["methods"].values())])
    under = (MEAN - np.array(found, dtype=float)) / step + point * sd
    holds, *others = (f"{share:.1f}" for share in 100 * (under >= 0).mean(axis=0))
    given = np.nanmedian(under[:, 0])
    print(f"| {name} | {count} | {sd:g} | {holds} | {given:.2f} | {' | '.join(others)} |", flush=True)


if __name__ == "__main__":
    print(
        "| Strength | Specimens | Deviation / steps | Holds / % | Gives away / steps | Dixon-Mood | Hück | Likelihood |"
    )
    with threadpool_limits(1):
        for case in CASES:
            study(*case, int(sys.argv[1]) if sys.argv[1:] else 1000)
