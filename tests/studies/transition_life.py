"""How often the 95 % interval of the duplex model's median transition life holds the true one.

python packaging/bootstrap.py study transition_life [CAMPAIGNS]
"""

import sys
from contextlib import suppress

import numpy as np
from threadpoolctl import threadpool_limits

from fatigue_core import fit_series
from fatigue_core.analysis.confidence.uncertainty import Uncertainty
from fatigue_core.data.notices import CannotFit
from fatigue_core.models.duplex.transition_life import TransitionLife
from tests.campaigns import known_curve
from tests.studies.coverage import CASES, campaign

NAMES = ("duplex, 13 levels", "duplex, moved levels, thresholds scatter by 0.025", "duplex, origins unknown")


def study(name, campaigns):
    curve, found = known_curve("duplex", CASES[name].truth), []
    for seed in range(campaigns):
        with suppress(CannotFit):
            found += Uncertainty(fit_series(campaign(CASES[name], curve, seed))).derived_intervals().values()
    low, high = np.array(found, dtype=float).T
    truth = TransitionLife.of(curve, ()).cycles(0.5)
    holds, is_open = ~(low > truth) & ~(high < truth), np.isnan(low + high)
    figures = f"{100 * holds.mean():.1f} | {np.nanmedian(high / low):.1f} | {100 * is_open.mean():.1f}"
    print(f"| {name} | {len(found)} of {campaigns} | {figures} |", flush=True)


if __name__ == "__main__":
    print("| Case | With a transition | Holds / % | Upper over lower end | Open / % |")
    with threadpool_limits(1):
        for name in NAMES:
            study(name, int(sys.argv[1]) if sys.argv[1:] else 200)
