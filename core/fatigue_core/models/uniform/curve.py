"""y = log10 N is Gumbel (largest value) with scale b = c/s^m and location a = gamma·c + theta·b.

s is the log10 of the stress in kgf/mm². The model depends on that unit; a load or strain is used as entered.
"""

import math
from collections.abc import Mapping

import numpy as np

from fatigue_core.data.arrays import Floats, Numbers
from fatigue_core.data.series import Series
from fatigue_core.data.units import conversion_factor
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.families import WEIBULL

NAMES = ("m", "c", "gamma", "theta")


def unit_shift(series: Series) -> float:
    """What turns x, the log10 of the series' own values, into s."""
    return math.log10(conversion_factor(series.unit, "kgf/mm²") or 1.0)


def gumbel_variate(probability: Numbers) -> Floats:
    return np.asarray(-np.log(-np.log(probability)))


class UniformCurve(LifeCurve):
    def __init__(self, values: Mapping[str, float], shift: float) -> None:
        self.m, self.c, self.gamma, self.theta = (values[name] for name in NAMES)
        self.shift = shift
        self.cut_off = self.gamma * self.c

    def scale(self, x: Numbers) -> Floats:
        """Huge where s ≤ 0, so that lives there are beyond all testing."""
        return np.asarray(
            np.exp(np.minimum(math.log(self.c) - self.m * np.log(np.maximum(x + self.shift, 1e-300)), 300))
        )

    def probability(self, x: Numbers, y: Numbers) -> Floats:
        return np.exp(WEIBULL.log_survival(self.theta - (y - self.cut_off) / self.scale(x))[0])

    def stress_grid(self) -> Floats:
        return np.geomspace(1e-3, 20, 60) - self.shift

    def life(self, x: Numbers, probability: Numbers) -> Floats:
        return np.asarray(self.cut_off + self.scale(x) * (self.theta + gumbel_variate(probability)))

    def strength(self, y: Numbers, probability: Numbers) -> Floats:
        above, reach = np.asarray(y - self.cut_off), self.c * (self.theta + gumbel_variate(probability))
        with np.errstate(all="ignore"):
            return np.where((above > 0) & (reach > 0), (reach / above) ** (1 / self.m) - self.shift, np.nan)
