"""Writes the example projects that follow from published figures and fixed seeds."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from fatigue_core.analysis.fitting import fit_series
from fatigue_core.analysis.published_tests import al_5086, cruciform, sae_1137
from fatigue_core.data.series import Analysis, Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.estimation.simulation import simulate
from fatigue_core.models.crack_growth.model import H13
from fatigue_core.models.crack_growth.paris_fit import PARIS
from fatigue_core.models.crack_growth.physics import Material
from fatigue_core.models.crack_growth.stages import THRESHOLD
from fatigue_core.models.duplex.model import TI_6AL_4V
from fatigue_core.models.uniform.model import D16T
from fatigue_core.project.project import Project
from fatigue_core.project.storage import save_project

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


def h13() -> Series:
    """Lives and sizes from the model itself, with the errors of a real measurement on the sizes."""
    random, material = (
        np.random.default_rng(4),
        Material(560.0, **{name: H13.fixed[name] for name in (*THRESHOLD, *PARIS)}),
    )
    specimens = []
    for number, stress in enumerate(np.repeat([630.0, 605.0, 580.0, 555.0, 530.0, 505.0], 4).tolist(), 1):
        defect, z = random.gumbel(H13.fixed["mu_defect"], H13.fixed["sigma_defect"]), random.normal()
        cycles = float(f"{10 ** float(material.log_life(np.log10(stress), defect, z)):.3g}")
        sizes = np.array([defect, material.fga_size(stress, z)]) * np.exp(random.normal(0, 0.02, 2))
        specimen = Specimen(f"S{number:02d}", stress, cycles, origin="inclusion", hardness=560.0)
        specimens.append(replace(specimen, defect_size=round(float(sizes[0]), 1), fga_size=round(float(sizes[1]), 1)))
    return Series(
        "H13 (simulated)",
        tuple(specimens),
        conditions={"material": "AISI H13"},
        source=f"Simulated from the parameters in {H13.source}",
        simulated=True,
        analysis=Analysis("crack-growth", reference_cycles=1e9),
    )


def d16t() -> Series:
    # The paper prints the mean at 18 kgf/mm² as 6.18; the rest of its row implies 6.004.
    levels = "20:5.65:0.222;18:6.004:0.29;16.5:6.23:0.321;15:6.52:0.307;14:6.96:0.389;13:7.33:0.419"
    return Series(
        "D16T",
        unit="kgf/mm²",
        conditions={"material": "D16T aluminium alloy"},
        source=f"Tests by Stepnov and Giacintov (1973), from Table I of {D16T.source} One misprint is corrected.",
        analysis=Analysis("uniform", {"method": "moments", "levels": levels}),
    )


def casting() -> Series:
    truth = {"a": 24.6, "b": -6.5, "c": -1.5, "sigma": 0.14, "mu_defect": 120.0, "sigma_defect": 48.0}
    curve, random = (
        fit_series(Series(analysis=Analysis("defects", fixed=truth))).solution.curve,
        np.random.default_rng(2),
    )
    assert curve is not None
    stresses = np.repeat([310.0, 265.0, 225.0, 195.0, 170.0, 145.0], 5)
    sizes = random.gumbel(truth["mu_defect"], truth["sigma_defect"], len(stresses)).round()
    specimens = simulate(curve.given({"defect_size": sizes}), stresses, 1e7, random)
    return Series(
        "Cast steel (simulated)",
        tuple(
            each if each.runout else replace(each, defect_size=size)
            for each, size in zip(specimens, sizes.tolist(), strict=True)
        ),
        conditions={"material": "Cast steel", "stress_ratio": "−1", "runout_limit": "1e7 cycles"},
        source="Simulated from made-up parameters.",
        simulated=True,
        analysis=Analysis("defects", {"hardness": "140"}, reference_cycles=2e6),
    )


RECIPES = {
    "ti6al4v_simulated.fatigue": ti_6al_4v,
    "h13_simulated.fatigue": h13,
    "d16t.fatigue": d16t,
    "al5086.fatigue": al_5086,
    "cast_steel_simulated.fatigue": casting,
    "sae1137.fatigue": sae_1137,
    "cruciform.fatigue": cruciform,
}

if __name__ == "__main__":
    for file_name, make in RECIPES.items():
        save_project(Project((make(),)), _FOLDER / file_name)
