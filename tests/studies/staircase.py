"""How often each staircase method's R90C90 lower limit lies below the true 10 % strength.

python packaging/bootstrap.py study staircase [CAMPAIGNS]
"""

import sys

import numpy as np
from threadpoolctl import threadpool_limits

from fatigue_core.analysis.fitting import fit_series
from tests.campaigns import staircase_campaign

TRUTH = 500 - 1.28155 * 20

if __name__ == "__main__":
    print("| Specimens | Step / deviation | Dixon-Mood / % | Hück / % | Likelihood / % | Likelihood gives none / % |")
    with threadpool_limits(1):
        for count, step in ((15, 10), (15, 20), (30, 10), (30, 20)):
            limits = []
            for seed in range(int(sys.argv[1]) if sys.argv[1:] else 500):
                fit = fit_series(staircase_campaign(np.random.default_rng([13, seed]), count, step))
                limits.append([each["lower_limit"] for each in fit.solution.details()["methods"].values()])
            limits = np.array(limits, dtype=float)
            shares = 100 * np.array([*(limits <= TRUTH).mean(axis=0), np.isnan(limits[:, 2]).mean()])
            print(f"| {count} | {step / 20:g} | {' | '.join(f'{share:.1f}' for share in shares)} |", flush=True)
