"""What the stages of a crack-growth fit found, for its results and figures."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.estimation.families import NORMAL
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.crack_growth.curves import Defects
from fatigue_core.models.crack_growth.measurements import Measurements
from fatigue_core.models.crack_growth.paris_fit import ParisFit
from fatigue_core.models.crack_growth.physics import Material


@dataclass(frozen=True, eq=False)
class Findings:
    problem: Problem
    # The specimens of each stage that ran: "threshold", "growth" and "defects".
    used: dict[str, Measurements]
    material: Material | None
    paris: ParisFit | None
    # In the specimens, and in a part of the chosen volume.
    tested_defects: Defects | None
    part_defects: Defects | None
    # Turns the series' log10 stress into that of the amplitude in MPa.
    shift: float

    @property
    def typical_defect(self) -> float:
        chosen = self.problem.options["defect"]
        return float(chosen or (self.part_defects.quantile(0.5) if self.part_defects else 0.0))

    def in_series_unit(self, amplitude: Floats) -> Floats:
        return np.asarray(amplitude * 10.0**-self.shift)

    def equivalent_stress(self, measured: Measurements) -> Floats:
        """The stress at which a specimen of the curves' hardness would stand as close to its threshold."""
        assert self.material is not None
        hardness = np.nan_to_num(measured["hardness"], nan=self.material.hardness)
        return np.asarray(measured["stress"] * (self.material.hardness + 120) / (hardness + 120))

    @cached_property
    def bands(self) -> Floats:
        """Each specimen's own 2.5 %, 50 % and 97.5 % log10 life, for its stress, defect and hardness."""
        assert self.material is not None
        growth = self.used["growth"]
        stress = self.equivalent_stress(growth)
        z = NORMAL.quantile(np.array([[0.025], [0.5], [0.975]]))
        lives = self.material.log_life(np.log10(stress), growth["defect_size"], z)
        return np.asarray(lives + self.material.m_paris * np.log10(stress / growth["stress"]))

    @property
    def inside_bands(self) -> int:
        observed = np.log10(self.used["growth"]["stage_one"])
        return int(np.count_nonzero((self.bands[0] <= observed) & (observed <= self.bands[2])))
