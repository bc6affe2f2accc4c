"""Standard distributions, with the log-derivatives that Newton's method needs."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from fatigue_core.data.arrays import Floats, Numbers

# A logarithm with its first and second derivative.
LogTerms = tuple[Floats, Floats, Numbers]
LogFunction = Callable[[Floats], LogTerms]

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


@cache
def special() -> Any:
    """scipy.special, loaded on first use so that the window opens without it."""
    import scipy.special

    return scipy.special


class Family(ABC):
    name: str

    @abstractmethod
    def cdf(self, z: Numbers) -> Floats: ...

    @abstractmethod
    def quantile(self, probability: Numbers) -> Floats: ...

    @abstractmethod
    def log_density(self, z: Floats) -> LogTerms: ...

    @abstractmethod
    def log_survival(self, z: Floats) -> LogTerms: ...

    @abstractmethod
    def log_cdf(self, z: Floats) -> LogTerms: ...


class _Normal(Family):
    name = "lognormal"

    def cdf(self, z: Numbers) -> Floats:
        return np.asarray(special().ndtr(z))

    def quantile(self, probability: Numbers) -> Floats:
        return np.asarray(special().ndtri(probability))

    def log_density(self, z: Floats) -> LogTerms:
        return -0.5 * z * z - _LOG_ROOT_TWO_PI, -z, -1.0

    def log_survival(self, z: Floats) -> LogTerms:
        # The scaled error function gives value and hazard at once, with nothing to cancel in the upper tail.
        z = np.maximum(z, -30.0)
        scaled = special().erfcx(z * math.sqrt(0.5))
        hazard = math.sqrt(2 / math.pi) / scaled
        return np.log(0.5 * scaled) - 0.5 * z * z, -hazard, hazard * (z - hazard)

    def log_cdf(self, z: Floats) -> LogTerms:
        value, first, second = self.log_survival(-z)
        return value, -first, second


class _SmallestExtreme(Family):
    """The distribution of the logarithm of a Weibull life, moved by `shift`."""

    name = "weibull"

    def __init__(self, shift: float) -> None:
        self._shift = shift

    def _cumulative_hazard(self, z: Numbers) -> Floats:
        # The cap avoids overflow where survival is zero anyway.
        return np.asarray(np.exp(np.minimum(z + self._shift, 200.0)))

    def cdf(self, z: Numbers) -> Floats:
        return -np.expm1(-self._cumulative_hazard(z))

    def quantile(self, probability: Numbers) -> Floats:
        return np.asarray(np.log(-np.log1p(-probability)) - self._shift)

    def log_density(self, z: Floats) -> LogTerms:
        hazard = self._cumulative_hazard(z)
        return np.minimum(z + self._shift, 200.0) - hazard, 1 - hazard, -hazard

    def log_survival(self, z: Floats) -> LogTerms:
        value = -self._cumulative_hazard(z)
        return value, value, value

    def log_cdf(self, z: Floats) -> LogTerms:
        # Far down, F equals the cumulative hazard, whose logarithm is known without underflow.
        log_hazard = np.minimum(z + self._shift, 6.0)
        hazard = np.exp(np.maximum(log_hazard, -40.0))
        ratio = hazard / np.expm1(hazard)
        return log_hazard + np.log(-np.expm1(-hazard) / hazard), ratio, ratio * (1 - hazard - ratio)


NORMAL: Family = _Normal()
WEIBULL: Family = _SmallestExtreme(0.0)
WEIBULL_ABOUT_MEDIAN: Family = _SmallestExtreme(math.log(math.log(2)))
FAMILIES = {family.name: family for family in (NORMAL, WEIBULL)}
