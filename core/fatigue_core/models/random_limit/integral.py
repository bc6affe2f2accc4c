"""ln N = beta0 + beta1·ln(S − γ) + sigma·ε for S > γ, where ln γ has location mu_limit and scale sigma_limit.

The integral over γ runs in w = ln(γ/(S − γ)), which spans the whole line. Either factor of the integrand may be a
narrow maximum, so the Gauss panels are cut at quantiles of both.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from fatigue_core.data.arrays import Floats, Indices, Numbers
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.families import NORMAL, Family

NAMES = ("beta0", "beta1", "sigma", "mu_limit", "sigma_limit")
LN10 = math.log(10)
_NORMAL_CUTS = np.array([-7.5, -4.5, -2.2, 0.0, 2.2, 4.5, 7.5])
_WEIBULL_CUTS = np.array([-22.0, -9.0, -4.0, -1.5, 0.3, 1.7, 3.3])
_FARTHEST = 25.0


@cache
def _gauss(order: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


@dataclass(frozen=True, eq=False)
class Nodes:
    """On the last axis: ln(S − γ), ln γ, and the weight of d ln γ. Below `first` failure is certain, and above
    `last` survival is; both are values of ln γ."""

    excess: Floats
    limit: Floats
    weight: Floats
    first: Floats
    last: Floats


def _to_w(log_share: Floats) -> Floats:
    """w of the γ that is this share of S, in logarithms."""
    log_share = np.clip(log_share, -_FARTHEST, -math.exp(-_FARTHEST))
    return np.asarray(log_share - np.log(-np.expm1(log_share)))


def nodes(
    log_stress: Floats, log_life: Floats, values: Floats | list[Numbers], life: Family, limit: Family, order: int
) -> Nodes:
    """Natural logarithms. The five `values` broadcast with the points."""
    log_stress, log_life, beta0, beta1, sigma, mu, spread = (
        np.asarray(each)[..., None] for each in (log_stress, log_life, *values)
    )
    life_cuts, limit_cuts = (_NORMAL_CUTS if family is NORMAL else _WEIBULL_CUTS for family in (life, limit))
    by_life = -_to_w((log_life - beta0 - sigma * life_cuts) / beta1 - log_stress)
    by_limit = np.clip(_to_w(mu + spread * limit_cuts - log_stress), by_life[..., -1:], by_life[..., :1])
    cuts = np.sort(np.concatenate([by_life, by_limit], axis=-1), axis=-1)
    places, weights = _gauss(order)
    widths = np.diff(cuts)[..., None]
    w = (cuts[..., :-1, None] + widths * places).reshape(*cuts.shape[:-1], -1)
    odds = np.exp(w)
    excess = log_stress - np.log1p(odds)
    ends = log_stress - np.log1p(np.exp(-cuts[..., [0, -1]]))
    return Nodes(excess, excess + w, (widths * weights).reshape(w.shape) / (1 + odds), ends[..., 0], ends[..., 1])


class RandomLimitCurve(LifeCurve):
    def __init__(self, values: dict[str, float], life: Family, limit: Family) -> None:
        self.values, self.life_family, self.limit_family = values, life, limit

    def probability(self, x: Numbers, y: Numbers) -> Floats:
        values: list[Numbers] = [self.values[name] for name in NAMES]
        beta0, beta1, sigma, mu, spread = values
        log_stress, log_life = np.broadcast_arrays(LN10 * x, LN10 * y)
        at = nodes(log_stress, log_life, values, self.life_family, self.limit_family, 6)
        failed = self.life_family.cdf((log_life[..., None] - beta0 - beta1 * at.excess) / sigma)
        density = np.exp(self.limit_family.log_density((at.limit - mu) / spread)[0]) / spread
        total = (failed * density * at.weight).sum(axis=-1) + self.limit_family.cdf((at.first - mu) / spread)
        return np.asarray(np.minimum(total, 1.0))

    def limit(self, probability: Numbers) -> Floats:
        """The quantile of the fatigue limit, as a natural logarithm."""
        return np.asarray(
            self.values["mu_limit"] + self.values["sigma_limit"] * self.limit_family.quantile(probability)
        )

    def stress_grid(self) -> Floats:
        return np.asarray(np.append(self.limit(1e-10), self.limit(0.5) + np.array([0, 0.3, 1, 3, 8, 25])) / LN10)

    def draw(self, x: Floats, random: np.random.Generator) -> tuple[Floats, Indices]:
        ranks, values = random.uniform(1e-12, 1, (2, *x.shape)), self.values
        excess = 10**x - np.exp(self.limit(ranks[0]))
        scatter = values["sigma"] * self.life_family.quantile(ranks[1])
        log_life = values["beta0"] + values["beta1"] * np.log(np.maximum(excess, 1e-300)) + scatter
        return np.where(excess > 0, log_life / LN10, np.inf), np.zeros(x.shape, dtype=np.intp)
