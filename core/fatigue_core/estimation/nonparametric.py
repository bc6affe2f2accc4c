"""Failure probabilities read from the data alone."""

import numpy as np

from fatigue_core.data.arrays import Flags, Floats, Indices


def kaplan_meier(values: Floats, observed: Flags) -> tuple[Indices, Floats, Floats]:
    """The observed values' places in rising order, with the distribution just before and at each.
    The other values are right-censored."""
    order = np.lexsort((~observed, values))
    at_risk = np.arange(len(values), 0, -1)
    after = 1 - np.cumprod(1 - observed[order] / at_risk)
    before = np.append(0.0, after)[:-1]
    return order[observed[order]], before[observed[order]], after[observed[order]]


def incidence_points(y: Floats, failed: Flags) -> tuple[Floats, Floats]:
    """Each failure's life with its plotting position: the middle of its Kaplan-Meier step."""
    order, before, after = kaplan_meier(y, failed)
    return y[order], (before + after) / 2
