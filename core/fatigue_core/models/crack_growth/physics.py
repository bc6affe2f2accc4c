"""Crack growth inside the FGA. Sizes are square roots of areas in µm, stress is in MPa and K in MPa·√m.

With v the crack's size over the defect's, d, the driving force K_d − K_g + K_r is 10⁻³·S·√d times

    h(v) = Y·√v + c_reduction·v^r − κ·v^g,        κ = K_g(d) / (10⁻³·S·√d),

where g = alpha_global and r = alpha_reduction. So N = 10⁻⁶·d / (c_paris·(10⁻³·S·√d)^m) · I(κ), with I the integral
of h^−m up to the FGA. No FGA forms for κ ≤ Y, and the crack stops for κ ≥ 1/c_sl.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fatigue_core.data.arrays import Floats, Numbers

Y = math.sqrt(math.pi) / 2

# The tanh-sinh rule on (0, 1). Its nodes crowd at the ends, where the crack is slowest.
_T = np.linspace(-2.75, 2.75, 45)
_NODES = 1 / (1 + np.exp(-math.pi * np.sinh(_T)))
_WEIGHTS = (_T[1] - _T[0]) * math.pi * np.cosh(_T) * _NODES * (1 - _NODES)


def intensity(stress: Numbers, size: Numbers) -> Floats:
    """K_d."""
    return np.asarray(1e-3 * stress * Y * np.sqrt(size))


def _slowest(g: float, c: Numbers, r: Numbers) -> Floats:
    """ln v where the crack comes closest to stopping; 0 if that would be inside the defect."""
    return np.asarray(np.maximum(np.log((g - r) * c / ((0.5 - g) * Y)) / (0.5 - r), 0))


def arrest_ratio(g: float, c: Numbers, r: Numbers) -> Floats:
    """1/c_sl: the least κ at which h touches zero."""
    w = _slowest(g, c, r)
    return np.asarray(Y * np.exp((0.5 - g) * w) + c * np.exp((r - g) * w))


def log_integral(kappa: Floats, g: float, m: Numbers, c: Numbers, r: Numbers, every: int = 1) -> Floats:
    """ln I, for Y < κ < 1/c_sl; NaN beyond. `every` thins the nodes out."""
    end = np.log(kappa / Y) / (0.5 - g)
    middle = np.minimum(_slowest(g, c, r), end)[..., None]
    nodes, weights, rest = _NODES[::every], every * _WEIGHTS[::every], end[..., None] - middle
    w = np.concatenate([middle * (1 - nodes), middle + rest * nodes], axis=-1)
    width = np.concatenate([middle * weights, rest * weights], axis=-1)
    kappa, m, c, r = (np.asarray(each)[..., None] for each in (kappa, m, c, r))
    with np.errstate(all="ignore"):
        exponent = w - m * np.log(Y * np.exp(w / 2) + c * np.exp(r * w) - kappa * np.exp(g * w))
        largest = exponent.max(axis=-1, keepdims=True)
        return np.asarray(largest[..., 0] + np.log((width * np.exp(exponent - largest)).sum(axis=-1)))


def paris_cycles(stress: Floats, start: Floats, end: Numbers, c: float, m: float) -> Floats:
    """Cycles to grow between two sizes by the plain law dN = du/(c·K_d^m)."""
    power, span = 1 - m / 2, np.log(end / start)
    return np.asarray(
        1e-6 * start / (c * intensity(stress, start) ** m) * (np.expm1(power * span) / power if power else span)
    )


@dataclass(frozen=True)
class Material:
    hardness: float
    c_global: float
    alpha_global: float
    sigma_global: float
    c_paris: float
    m_paris: float
    c_reduction: float
    alpha_reduction: float

    @cached_property
    def c_sl(self) -> float:
        return 1 / float(arrest_ratio(self.alpha_global, self.c_reduction, self.alpha_reduction))

    def threshold(self, size: Numbers, z: Numbers = 0.0) -> Floats:
        """K_g."""
        return np.asarray(
            self.c_global * (self.hardness + 120) * size**self.alpha_global * 10 ** (z * self.sigma_global)
        )

    def reduction(self, stress: Numbers, defect: Numbers, size: Numbers) -> Floats:
        """K_r."""
        return np.asarray(1e-3 * stress * self.c_reduction * np.sqrt(defect) * (size / defect) ** self.alpha_reduction)

    def kappa(self, stress: Numbers, defect: Numbers, z: Numbers = 0.0) -> Floats:
        return np.asarray(Y * self.threshold(defect, z) / intensity(stress, defect))

    def fatigue_limit(self, defect: Numbers, z: Numbers = 0.0) -> Floats:
        return self.c_sl * self.kappa(1.0, defect, z)

    def fga_size(self, stress: Numbers, z: Numbers = 0.0) -> Floats:
        return np.asarray((self.kappa(stress, 1.0, z) / Y) ** (1 / (0.5 - self.alpha_global)))

    def log_prefactor(self, x: Numbers, defect: Numbers) -> Floats:
        """ln(N/I) at the log10 stress x."""
        log_size, log_force = np.log(defect), math.log(10) * (x - 3)
        return np.asarray(math.log(1e-6 / self.c_paris) + log_size - self.m_paris * (log_force + log_size / 2))

    def log_life(self, x: Numbers, defect: Numbers, z: Numbers) -> Floats:
        """log10 N by direct integration: −inf where no FGA forms, +inf below the fatigue limit."""
        kappa = self.kappa(10.0**x, defect, z)
        grows = (kappa > Y) & (kappa * self.c_sl < 1)
        integral = self._log_integral(np.where(grows, kappa, (Y + 1 / self.c_sl) / 2))
        y = (self.log_prefactor(x, defect) + np.nan_to_num(integral, nan=np.inf, posinf=np.inf)) / math.log(10)
        return np.where(grows, y, np.where(kappa <= Y, -np.inf, np.inf))

    def _log_integral(self, kappa: Floats) -> Floats:
        return log_integral(kappa, self.alpha_global, self.m_paris, self.c_reduction, self.alpha_reduction)

    @cached_property
    def table(self) -> tuple[Floats, Floats]:
        """ln κ and ln I, both rising, dense towards the two ends where ln I runs off."""
        position = 3 * np.sinh(np.linspace(-2.5, 2.4, 1200))
        kappa = Y + (1 / self.c_sl - Y) / (1 + np.exp(-position))
        return np.log(kappa), np.fmax.accumulate(self._log_integral(kappa))
