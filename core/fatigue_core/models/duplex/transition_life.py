"""The life at which a specimen passes from surface to internal failure (Paolino et al., equation 7).

Its p-quantile is the p-quantile of life at the p-quantile of the transition stress.
"""

from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.estimation.families import NORMAL
from fatigue_core.estimation.structure import StructureCurve

_SCORES = np.linspace(-2.6, 2.6, 53)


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
