"""Test results drawn from a model."""

from collections.abc import Sequence

import numpy as np

from fatigue_core.data.arrays import Floats, Numbers
from fatigue_core.data.specimens import Specimen
from fatigue_core.estimation.curves import LifeCurve


def simulate(
    curve: LifeCurve, stresses: Sequence[float] | Floats, runout_at: Numbers, random: np.random.Generator
) -> tuple[Specimen, ...]:
    """One specimen at each stress. Failures carry their origin where the model has modes."""
    y, modes = curve.draw(np.log10(stresses), random)
    lives, limits = np.round(10 ** np.clip(y, 0, 16)).tolist(), np.broadcast_to(runout_at, y.shape).tolist()
    return tuple(
        Specimen(f"S{number:02d}", float(stress), limit, runout=True)
        if cycles >= limit
        else Specimen(f"S{number:02d}", float(stress), cycles, origin=curve.modes[mode])
        for number, (stress, cycles, limit, mode) in enumerate(zip(stresses, lives, limits, modes, strict=True), 1)
    )
