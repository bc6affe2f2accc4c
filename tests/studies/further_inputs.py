"""Coverage, caution and speed of `mean-stress` and `defects`, on simulated campaigns. A missing bound is a miss.

python packaging/bootstrap.py study further_inputs [speed | CASE+CASE] [CAMPAIGNS]
"""

import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from fatigue_core import fit_series
from fatigue_core.analysis.confidence.profile import DRAWN
from fatigue_core.analysis.confidence.uncertainty import Uncertainty
from fatigue_core.analysis.design import design_curve
from fatigue_core.data.notices import CannotFit
from tests.campaigns import CASTING, WALKER, defect_campaign, known_curve, ratio_campaign
from tests.helpers import analysed
from tests.studies.timing import milliseconds

DECADES = np.array([5.0, 6.0, 7.0])
WITH_LIMIT = WALKER | {"mu_limit": np.log10(88), "sigma_limit": 0.025}
NEAR_LIMIT = (150, 120, 100, 91, 84)
# Lognormal, with the mean and deviation of the Gumbel sizes.
LOG_MEAN, LOG_DEVIATION = 5.515, 0.372


@dataclass(frozen=True)
class Case:
    """`truth` gives the 10 % strength, in log10, at the log10 lives."""

    campaign: Callable
    truth: Callable
    options: dict = field(default_factory=dict)


def ratio_case(ratio, fixed=WALKER, form="walker", **layout):
    curve = known_curve("mean-stress", fixed, form=form, ratio=str(ratio))
    return Case(
        lambda random: ratio_campaign(curve, 30, random, **layout), lambda y: curve.strength(y, 0.1), {"ratio": ratio}
    )


def defect_case(missing, **options):
    curve = known_curve("defects", CASTING, **options)
    return Case(lambda random: defect_campaign(30, random, missing), lambda y: curve.strength(y, 0.1), options)


def lognormal_case(volume):
    random = np.random.default_rng(0)
    log_sizes = random.normal(LOG_MEAN, LOG_DEVIATION, (400_000, volume)).max(axis=1) / np.log(10)
    excess = np.quantile(CASTING["c"] * log_sizes + random.normal(0, CASTING["sigma"], len(log_sizes)), 0.1)
    return Case(
        lambda random: defect_campaign(30, random, 1 / 3, random.lognormal(LOG_MEAN, LOG_DEVIATION, 30)),
        lambda y: (y - CASTING["a"] - excess) / CASTING["b"],
        {"volume_ratio": volume},
    )


CASES = {
    "mean-stress at R = −1": partial(ratio_case, -1),
    "mean-stress at the untested R = −0.3": partial(ratio_case, -0.3),
    "mean-stress with a limit, at R = −0.3": partial(ratio_case, -0.3, WITH_LIMIT, equivalents=NEAR_LIMIT),
    "mean-stress, true form M, at R = −0.3": partial(
        ratio_case, -0.3, {"a": 20.0, "b": -7.0, "sigma": 0.22, "M": 0.35}, "sensitivity"
    ),
    "defects, all failures measured": partial(defect_case, 0),
    "defects, a third of the sizes missing": partial(defect_case, 1 / 3),
    "defects, a third missing, ten times the volume": partial(defect_case, 1 / 3, volume_ratio="10"),
    "defects, a third missing, for 400 µm": partial(defect_case, 1 / 3, defect="400"),
    "defects, lognormal sizes, ten times the volume": partial(lognormal_case, 10),
}


def study(name, case, campaigns):
    errors = []
    for seed in range(campaigns):
        series = case.campaign(np.random.default_rng([15, seed]))
        with suppress(CannotFit):
            fit = fit_series(analysed(series, series.analysis.model, seed=seed, **case.options))
            errors.append(Uncertainty(fit).bound(0.1, 0.9, DRAWN).strength(DECADES) - case.truth(DECADES))
    columns = (
        np.mean(np.array(errors) <= 0, axis=0),
        1 - 10 ** np.nanmedian(errors, axis=0),
        np.isnan(errors).mean(axis=0),
    )
    shares = " | ".join("; ".join(f"{100 * share:.1f}" for share in each) for each in columns)
    print(f"| {name} | {len(errors)} of {campaigns} | {shares} |", flush=True)


def speed():
    print("| 40 specimens, median and slowest of 9 campaigns | Fit / ms | Design curve / ms |")
    makers = {
        "mean-stress": partial(ratio_campaign, known_curve("mean-stress", WALKER), 40),
        "mean-stress with a limit": partial(
            ratio_campaign, known_curve("mean-stress", WITH_LIMIT), 40, equivalents=NEAR_LIMIT
        ),
        "defects": partial(defect_campaign, 40),
        "defects, a third of the sizes missing": partial(defect_campaign, 40, missing=1 / 3),
    }
    for name, make in makers.items():
        campaigns = [make(np.random.default_rng(seed)) for seed in range(9)]
        fits = [milliseconds(partial(fit_series, each), 5) for each in campaigns]
        designs = [
            milliseconds(lambda fit=fit: design_curve(Uncertainty(fit)), 1) for fit in map(fit_series, campaigns)
        ]
        print(f"| {name} | {np.median(fits):.0f}; {max(fits):.0f} | {np.median(designs):.0f}; {max(designs):.0f} |")


def coverage(prefixes, campaigns):
    print("| Case, at 10⁵; 10⁶; 10⁷ cycles | Fitted | R90C90 holds / % | Median under the truth / % | No bound / % |")
    for name, make in CASES.items():
        if name.startswith(prefixes):
            study(name, make(), campaigns)


if __name__ == "__main__":
    wanted = sys.argv[1] if sys.argv[1:] else ""
    with threadpool_limits(1):
        speed() if wanted == "speed" else coverage(tuple(wanted.split("+")), int(sys.argv[2]) if sys.argv[2:] else 300)
