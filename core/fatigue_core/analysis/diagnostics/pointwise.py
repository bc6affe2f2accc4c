"""How likely each result is under any curve, whatever its origin."""

from collections.abc import Callable

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.sample import Sample

_STEP = 1e-5


def log_terms(probability: Callable[[Floats, Floats], Floats], sample: Sample) -> Floats:
    """The log density of each failure's log10 life, and the log survival of each run-out."""
    with np.errstate(all="ignore"):
        by_then, sooner = probability(sample.x, sample.y), probability(sample.x, sample.y - _STEP)
        terms = np.where(sample.failed, (by_then - sooner) / _STEP, 1 - by_then)
    return np.asarray(np.log(np.fmax(terms, 1e-10)))
