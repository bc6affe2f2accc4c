"""The classes, and how far under the mean each rule puts the characteristic line."""

import math

from fatigue_core.estimation.families import NORMAL, special

# A class is the range in MPa at this life.
CLASS_CYCLES = 2e6
CLASSES = (160, 140, 125, 112, 100, 90, 80, 71, 63, 56, 50, 45, 40, 36, 32, 28, 25, 22, 20, 18, 16, 14, 12)


def range_at_class_life(log_c: float, slope: float) -> float:
    return float(10 ** min((log_c - math.log10(CLASS_CYCLES)) / slope, 300))


def class_under(stress_range: float) -> int | None:
    return next((each for each in CLASSES if each <= stress_range), None)


def deviations_under_mean(rule: str, count: int | None, freedom: int | None) -> float:
    """k. The mean rests on `count` tests and the deviation has this `freedom`; None stands for one that is known."""

    def student(probability: float) -> float:
        return float(NORMAL.quantile(probability) if freedom is None else special().stdtrit(freedom, probability))

    share = 1 / count if count else 0.0
    if rule == "eurocode":
        return student(0.95) * math.sqrt(1 + share)
    widening = 1.0 if freedom is None else math.sqrt(freedom / special().chdtri(freedom, 0.875))
    return student(0.875) * math.sqrt(share) + float(NORMAL.quantile(0.95)) * widening
