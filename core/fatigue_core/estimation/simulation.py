"""Test results drawn from a model."""

from collections.abc import Sequence

import numpy as np

from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.specimens import Specimen


def simulate(
    curve: LifeCurve, stresses: Sequence[float], runout_at: float, random: np.random.Generator
) -> tuple[Specimen, ...]:
    """One specimen at each stress. Failures carry their origin where the model has modes."""
    y, modes = curve.draw(np.log10(stresses), random)
    y, origins = np.clip(y, 0, np.log10(runout_at) + 1), [curve.modes[mode] for mode in modes]
    return tuple(
        Specimen(f"S{number:02d}", float(stress), runout_at, runout=True)
        if cycles >= runout_at
        else Specimen(f"S{number:02d}", float(stress), float(round(cycles)), origin=origin)
        for number, (stress, cycles, origin) in enumerate(zip(stresses, 10**y, origins, strict=True), 1)
    )
