"""What more specimens are expected to tell, where a fit is a set of plausible curves.

A test's outcome is the class that its life falls in, or a run-out. How the classes' chances vary with the aim from
curve to curve says how far the outcome will move the aim; several tests add up as in a Kalman filter.
"""

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.models.abilities import PlausibleCurves

_CLASSES = 9


class Outcomes:
    """Of tests at the log10 stresses `x`. `aims` is [curve, aim]; lives are classed between the two log10 `lives`."""

    def __init__(self, curves: PlausibleCurves, aims: Floats, x: Floats, lives: tuple[float, float]) -> None:
        failed = curves.probability(x[:, None, None], np.linspace(*lives, _CLASSES))
        chances = np.diff(np.maximum.accumulate(failed, axis=2), axis=2, prepend=0, append=1)
        mean, count = chances.mean(axis=1), len(aims)
        spread = chances - mean[:, None]
        # The scatter of a single outcome. The small term keeps classes that never occur from dividing by zero.
        self._noise = (mean[:, None] + 1e-3) * np.eye(_CLASSES + 1) - spread.transpose(0, 2, 1) @ spread / count
        joint = np.hstack([aims - aims.mean(axis=0), *spread])
        self._covariance = joint.T @ joint / count
        self._places = aims.shape[1] + np.arange(mean.size).reshape(mean.shape)
        self._aims = aims.shape[1]

    @property
    def variances(self) -> Floats:
        return np.array(self._covariance.diagonal()[: self._aims])

    def _of_outcomes(self) -> Floats:
        return np.asarray(self._covariance[self._places[:, :, None], self._places[:, None]] + self._noise)

    def gains(self) -> Floats:
        """By how much one test lowers each variance, as [test, aim]."""
        shared = self._covariance[self._places, : self._aims]
        return np.asarray((shared * np.linalg.solve(self._of_outcomes(), shared)).sum(axis=1))

    def count_in(self, test: int) -> None:
        shared = self._covariance[self._places[test]]
        self._covariance = self._covariance - shared.T @ np.linalg.solve(self._of_outcomes()[test], shared)
