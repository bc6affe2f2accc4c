"""The line through the failures by least squares, and the classical statements about it."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.estimation.estimates import Interval
from fatigue_core.estimation.families import NORMAL, special
from fatigue_core.estimation.least_squares import regress
from fatigue_core.estimation.problem import Problem


def tolerance_factor(probability: float, confidence: float, freedom: int) -> float:
    """k after ISO 12107: the one-sided normal tolerance factor for freedom + 1 observations."""
    root = math.sqrt(freedom + 1)
    return float(special().nctdtrit(freedom, -float(NORMAL.quantile(probability)) * root, confidence)) / root


@dataclass(frozen=True)
class LackOfFit:
    statistic: float
    critical: float


class FailureLine:
    """Honours a fixed slope or intercept. Needs more failures than free coefficients."""

    def __init__(self, problem: Problem) -> None:
        sample, self._fixed = problem.sample, problem.fixed
        self.x, self.y, self._level = (
            sample.x[sample.failed],
            sample.y[sample.failed],
            sample.level_index[sample.failed],
        )
        line = regress(self.x, self.y, self._fixed.get("a"), self._fixed.get("b"))
        self.a, self.b, self.deviation = line.intercept, line.slope, line.deviation
        self.coefficients = len(problem.free(("a", "b")))
        self.freedom = len(self.x) - self.coefficients

    def median(self, x: Floats) -> Floats:
        return self.a + self.b * x

    def leverage(self, x: Floats) -> Floats:
        """h: the standard error of the median line over the scatter."""
        centre = 0.0 if "a" in self._fixed else self.x.mean()
        of_slope = 0 * x if "b" in self._fixed else (x - centre) ** 2 / ((self.x - centre) ** 2).sum()
        return np.asarray(np.sqrt(of_slope + ("a" not in self._fixed) / len(self.x)))

    def exact_bound(self, x: Floats, probability: float, confidence: float) -> Floats:
        h = np.maximum(self.leverage(x), 1e-3)
        factor = special().nctdtrit(self.freedom, -NORMAL.quantile(probability) / h, confidence)
        return np.asarray(self.median(x) - self.deviation * h * factor)

    def tolerance_limit(self, x: Floats, probability: float, confidence: float) -> Floats:
        factor = tolerance_factor(probability, confidence, self.freedom)
        return np.asarray(self.median(x) - factor * self.deviation * np.sqrt(1 + self.leverage(x) ** 2))

    def band(self, x: Floats, confidence: float) -> Floats:
        """The half-width of the Working-Hotelling band, which holds for the whole median line at once."""
        count = max(self.coefficients, 1)
        return np.asarray(
            math.sqrt(count * special().fdtri(count, self.freedom, confidence)) * self.deviation * self.leverage(x)
        )

    def lack_of_fit(self, confidence: float) -> LackOfFit | None:
        """None without repeated tests on more levels than the line has coefficients."""
        _, level, counts = np.unique(self._level, return_inverse=True, return_counts=True)
        mean_x, mean_y = np.bincount(level, self.x) / counts, np.bincount(level, self.y) / counts
        between, within = len(counts) - self.coefficients, len(self.x) - len(counts)
        pure_error = float(((self.y - mean_y[level]) ** 2).sum())
        if between < 1 or within < 1 or pure_error < 1e-20:
            return None
        statistic = float(counts @ (self.median(mean_x) - mean_y) ** 2) / between / (pure_error / within)
        return LackOfFit(statistic, float(special().fdtri(between, within, confidence)))

    @property
    def pearl_string(self) -> float | None:
        """The deviation corrected for small samples, after DIN 50100."""
        count = len(self.x)
        return self.deviation * (count - 1.74) / (count - 2) if count > 2 else None

    def intervals(self) -> dict[str, Interval]:
        width = float(special().stdtrit(self.freedom, 0.975)) * self.deviation
        centre = 0.0 if "a" in self._fixed else self.x.mean()
        of_a = width * float(self.leverage(np.zeros(())))
        of_b = width / math.sqrt(max(((self.x - centre) ** 2).sum(), 1e-300))
        low, high = (
            self.deviation * math.sqrt(self.freedom / special().chdtri(self.freedom, p)) for p in (0.025, 0.975)
        )
        return {"a": (self.a - of_a, self.a + of_a), "b": (self.b - of_b, self.b + of_b), "sigma": (low, high)}
