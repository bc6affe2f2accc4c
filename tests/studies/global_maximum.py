"""How often a fit reaches the best maximum that a brute-force search finds, on simulated campaigns.

python packaging/bootstrap.py study global_maximum [CAMPAIGNS] [FIRST_SEED]
"""

import sys

import numpy as np
from threadpoolctl import threadpool_limits

from fatigue_core.analysis.fitting import fit_series
from fatigue_core.data.notices import CannotFit
from tests import campaigns
from tests.brute_force import best_log_likelihood

# name: (campaign, share of origins hidden, random starts of the reference)
CASES = {
    "basquin": (campaigns.basquin_campaign, 0, 50),
    "competing, origins known": (campaigns.competing_campaign, 0, 50),
    "competing, 40 % unknown": (campaigns.competing_campaign, 0.4, 200),
    "duplex, origins known": (campaigns.duplex_campaign, 0, 200),
    "duplex, half unknown": (campaigns.duplex_campaign, 0.5, 400),
    "duplex, all unknown": (campaigns.duplex_campaign, 1, 1000),
    "mixture, all unknown": (campaigns.mixture_campaign, 1, 400),
}


def study(name, seeds):
    make, hidden, starts = CASES[name]
    shortfalls, too_thin, unconverged = {}, 0, 0
    for seed in seeds:
        random = np.random.default_rng(seed)
        series = campaigns.with_origins_hidden(make(random), hidden, random)
        try:
            reached = fit_series(series).log_likelihood
        except CannotFit as refusal:
            unconverged += "did not settle" in str(refusal)
            too_thin += "did not settle" not in str(refusal)
            continue
        shortfalls[seed] = best_log_likelihood(series, starts) - reached
    missed = {seed: round(shortfall, 3) for seed, shortfall in shortfalls.items() if shortfall > 1e-3}
    print(
        f"{name}: reached {len(shortfalls) - len(missed)} of {len(shortfalls)}; {unconverged} did not converge; "
        f"{too_thin} too thin to fit; shortfalls by seed {missed}",
        flush=True,
    )


if __name__ == "__main__":
    count, first = (int(argument) for argument in [*sys.argv[1:], *["100", "5000"][len(sys.argv) - 1 :]])
    with threadpool_limits(1):
        for case in CASES:
            study(case, range(first, first + count))
