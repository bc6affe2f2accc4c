"""The life at which a specimen passes from surface to internal failure (Paolino et al., equation 7).

Its p-quantile is the p-quantile of life at the p-quantile of the transition stress.
"""

from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.estimation.families import NORMAL
from fatigue_core.estimation.structure import StructureCurve

_SCORES = np.linspace(-2.6, 2.6, 53)
_NEWTON_STEPS = 5


@dataclass(frozen=True, eq=False)
class TransitionLife:
    """`y` holds the log10 quantile of each probability. A wide transition leaves only the median."""

    probabilities: Floats
    y: Floats

    @classmethod
    def of(cls, curve: StructureCurve, wanted: tuple[float, ...]) -> "TransitionLife":
        grid, quoted = NORMAL.cdf(_SCORES), np.array([*wanted, 0.1, 0.5, 0.9])
        apart = np.abs(grid[:, None] - quoted).min(axis=1) > 1e-4
        probabilities = np.unique(np.append(grid[apart], quoted))
        x = curve.values["mu_transition"] + curve.values["sigma_transition"] * NORMAL.quantile(probabilities)
        y = curve.life(x, probabilities)
        # Keep the run around the median in which the quantile rises with the probability.
        with np.errstate(invalid="ignore"):
            breaks = np.flatnonzero(~(np.isfinite(np.diff(y)) & (np.diff(y) > 0)))
        middle = int(np.searchsorted(probabilities, 0.5))
        first = breaks[breaks < middle].max(initial=-1) + 1
        last = breaks[breaks >= middle].min(initial=len(y) - 1)
        if probabilities[first] > 0.1 or probabilities[last] < 0.9:
            first = last = middle
        return cls(probabilities[first : last + 1], y[first : last + 1])

    @property
    def is_distribution(self) -> bool:
        return len(self.y) > 1

    def cycles(self, probability: float) -> float | None:
        found = self.y[self.probabilities == probability]
        return float(10 ** found[0]) if len(found) and abs(found[0]) < 30 else None


def log_median(theta: Floats) -> Floats:
    """The median's log10 from the optimiser's slots, on the last axis: where 1 − Fs = Fi·L at the median transition."""
    slots = np.moveaxis(theta, -1, 0)
    (surface, surface_sd), (internal, internal_sd) = (
        (location + slope * slots[6], np.exp(log_sd)) for location, slope, log_sd in (slots[:3], slots[3:6])
    )
    y = (surface * internal_sd + internal * surface_sd) / (surface_sd + internal_sd)
    if len(slots) > 8:
        log_limit = NORMAL.log_cdf((slots[6] - slots[8]) * np.exp(-slots[9]))[0]
        for _ in range(_NEWTON_STEPS):
            survived, falls, _ = NORMAL.log_survival((y - surface) / surface_sd)
            failed, rises, _ = NORMAL.log_cdf((y - internal) / internal_sd)
            y = y + np.clip((survived - failed - log_limit) / (rises / internal_sd - falls / surface_sd), -1, 1)
    return np.asarray(y)
