"""Test results drawn from a model."""

from collections.abc import Sequence

import numpy as np

from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.structure import StructureCurve
from fatigue_core.specimens import Specimen


def simulate(
    curve: LifeCurve, stresses: Sequence[float], runout_at: float, random: np.random.Generator
) -> tuple[Specimen, ...]:
    """One specimen at each stress. Failures carry their origin where the model has modes."""
    x = np.log10(stresses)
    y = np.clip(curve.life(x, random.uniform(1e-12, 1, len(x))), 0, np.log10(runout_at) + 1)
    origins = [""] * len(x)
    if isinstance(curve, StructureCurve):
        modes = list(curve.structure.failure_paths)
        cumulative = np.cumsum([curve.mode_density(mode, x, y) for mode in modes], axis=0)
        origins = [modes[index] for index in (cumulative < random.uniform(size=len(x)) * cumulative[-1]).sum(axis=0)]
    return tuple(
        Specimen(f"S{number:02d}", float(stress), runout_at, runout=True)
        if cycles >= runout_at
        else Specimen(f"S{number:02d}", float(stress), float(round(cycles)), origin=origin)
        for number, (stress, cycles, origin) in enumerate(zip(stresses, 10**y, origins, strict=True), 1)
    )
