"""Life distributions of the crack-growth model: for a given defect, or over the Gumbel distribution of defects."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fatigue_core.data.arrays import Floats, Numbers
from fatigue_core.data.progress import Checkpoint
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.families import NORMAL
from fatigue_core.models.crack_growth.physics import Material, Y

DRAWS = 10_000
# Beyond every life that the model gives: F here is the distribution of the fatigue limit.
ENDLESS = 250.0
_LN10 = math.log(10)
_MOST_NODES = 600


@dataclass(frozen=True)
class Defects:
    """Gumbel (largest value) sizes in µm. With sigma 0, one given size."""

    mu: float
    sigma: float = 0.0

    def quantile(self, probability: Numbers) -> Floats:
        return np.asarray(self.mu - self.sigma * np.log(-np.log(probability)))


class GrowthCurve(LifeCurve):
    """Life rises with the specimen's z, so for each defect the failures are a lower tail of z. F sums those tails
    over the defects. `shift` turns the series' log10 stress into that of MPa."""

    def __init__(self, material: Material, defects: Defects, shift: float) -> None:
        self.material, self.defects, self.shift = material, defects, shift
        self._sizes, self._weights = self._nodes()
        self._log_kappa = np.log(material.kappa(1.0, self._sizes))

    def _nodes(self) -> tuple[Floats, Floats]:
        """The trapezoidal rule in the Gumbel variate, fine enough that z changes by less than 1 between nodes."""
        material, defects = self.material, self.defects
        if not defects.sigma:
            return np.array([defects.mu]), np.ones(1)
        small = max(defects.mu - 1.5 * defects.sigma, 0.2 * defects.mu)
        rate = (0.5 - material.alpha_global) * defects.sigma / (small * _LN10 * material.sigma_global)
        count = min(math.ceil(18 / min(0.35, 0.8 / rate)), _MOST_NODES)
        variate = np.linspace(-3, 15, count)
        weights, sizes = np.exp(-variate - np.exp(-variate)), defects.mu + defects.sigma * variate
        # The Gumbel distribution allows sizes below zero. Such a specimen has no defect and does not fail.
        return sizes[sizes > 0], (weights / weights.sum())[sizes > 0]

    def probability(self, x: Numbers, y: Numbers) -> Floats:
        material = self.material
        x, y = np.asarray(x + self.shift)[..., None], np.asarray(y)[..., None]
        log_kappa, log_integral = material.table
        needed = np.interp(_LN10 * y - material.log_prefactor(x, self._sizes), log_integral, log_kappa)
        z = (needed - self._log_kappa + _LN10 * x) / (_LN10 * material.sigma_global)
        return np.asarray(NORMAL.cdf(z) @ self._weights)

    @cached_property
    def _ends(self) -> Floats:
        """Below the first x nothing fails; above the second no FGA forms."""
        reach = 7 * self.material.sigma_global
        lowest = self._log_kappa.min() / _LN10 + math.log10(self.material.c_sl) - reach
        return np.array([lowest - self.shift, self._log_kappa.max() / _LN10 - math.log10(Y) + reach - self.shift])

    def stress_grid(self) -> Floats:
        return np.linspace(self._ends[0], self._ends[1], 9)

    def life(self, x: Numbers, probability: Numbers) -> Floats:
        if self.defects.sigma:
            return super().life(x, probability)
        return self.material.log_life(np.clip(x + self.shift, -20, 20), self.defects.mu, NORMAL.quantile(probability))


class SampledCurve(LifeCurve):
    """The paper's Monte Carlo estimate. Specimens that never fail are censored beyond all failures, so the
    Kaplan-Meier estimate is the plain share failed. Every stress uses the same draws, which keeps curves smooth."""

    def __init__(self, exact: GrowthCurve, seed: int, checkpoint: Checkpoint) -> None:
        self._exact, self._checkpoint = exact, checkpoint
        random = np.random.default_rng(seed)
        sizes = np.maximum(exact.defects.quantile(random.uniform(1e-15, 1, DRAWS)), 1e-9)
        self._log_kappa = np.log(exact.material.kappa(1.0, sizes, random.standard_normal(DRAWS)))
        self._log_prefactor = exact.material.log_prefactor(0.0, sizes)

    def _lives(self, x: float) -> Floats:
        """The sorted log10 lives of all draws at one stress."""
        material, x = self._exact.material, x + self._exact.shift
        log_integral = np.interp(self._log_kappa - _LN10 * x, *material.table, left=-np.inf, right=np.inf)
        return np.sort((self._log_prefactor + log_integral) / _LN10 - material.m_paris * x)

    def _by_stress(self, x: Numbers, other: Numbers, read: Callable[[Floats, Floats], Floats]) -> Floats:
        stresses, others = np.broadcast_arrays(x, other)
        result = np.empty(stresses.shape)
        for value in np.unique(stresses):
            result[stresses == value] = read(self._lives(value), others[stresses == value])
        return result

    def probability(self, x: Numbers, y: Numbers) -> Floats:
        return self._by_stress(x, y, lambda lives, y: np.searchsorted(lives, y, side="right") / DRAWS)

    def life(self, x: Numbers, probability: Numbers) -> Floats:
        return self._by_stress(x, probability, lambda lives, p: lives[np.ceil(p * DRAWS - 1e-9).astype(int) - 1])

    def stress_grid(self) -> Floats:
        ends = self._exact.strength(np.array([ENDLESS, -50.0]), np.array([1e-5, 1 - 1e-4]))
        ends = np.where(np.isfinite(ends), ends, self._exact.stress_grid()[[0, -1]])
        return np.linspace(ends[0], ends[1], 240)

    @cached_property
    def _on_grid(self) -> tuple[Floats, list[Floats]]:
        grid, lives = self.stress_grid(), []
        for x in grid.tolist():
            self._checkpoint(None)
            lives.append(self._lives(x))
        return grid, lives

    def strength(self, y: Numbers, probability: Numbers) -> Floats:
        grid, lives = self._on_grid
        at, wanted = np.broadcast_arrays(y, probability)
        shares = np.array([np.searchsorted(each, at.ravel(), side="right") for each in lives]).T / DRAWS
        found = [np.interp(p, share, grid, np.nan, np.nan) for p, share in zip(wanted.ravel(), shares, strict=True)]
        return np.reshape(found, at.shape)
