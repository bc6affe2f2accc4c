"""Writes the simulated example projects again, from published parameters and fixed seeds."""

from pathlib import Path

import numpy as np

from fatigue_core.estimation.simulation import simulate
from fatigue_core.fitting import fit_series
from fatigue_core.models.duplex.model import TI_6AL_4V
from fatigue_core.project.file_format import save_project
from fatigue_core.project.project import Project
from fatigue_core.series import Analysis, Series

_FOLDER = Path(__file__).resolve().parents[1] / "resources" / "fatigue_resources" / "examples"


def ti_6al_4v() -> Series:
    curve = fit_series(Series(analysis=Analysis("duplex", fixed=TI_6AL_4V.fixed))).solution.curve
    assert curve is not None
    levels = (740, 715, 690, 670, 662, 657, 650, 625, 595, 565, 540, 528, 521, 510)
    return Series(
        "Ti-6Al-4V (simulated)",
        simulate(curve, [level for level in levels for _ in range(3)], 1e10, np.random.default_rng(1)),
        conditions={"material": "Ti-6Al-4V", "runout_limit": "1e10 cycles"},
        source=f"Simulated from the parameters in {TI_6AL_4V.source}",
        simulated=True,
        analysis=Analysis("duplex", reference_cycles=1e8),
    )


RECIPES = {"ti6al4v_simulated.fatigue": ti_6al_4v}

if __name__ == "__main__":
    for file_name, make in RECIPES.items():
        save_project(Project((make(),)), _FOLDER / file_name)
