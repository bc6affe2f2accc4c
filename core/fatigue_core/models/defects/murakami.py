"""Murakami's fatigue limit of a steel with a small defect, from its hardness."""

from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Floats, Numbers
from fatigue_core.data.load_cycle import CYCLE_QUANTITIES, amplitude_share, ratio_of, stated_ratio
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.units import conversion_factor
from fatigue_core.estimation.problem import Problem

PLACES = {"surface": 1.43, "internal": 1.56}
LARGEST_SIZE = 1000.0
HARDNESS_RANGE = (15.0, 1500.0)


@dataclass(frozen=True)
class Murakami:
    """`per_amplitude` turns an amplitude in MPa into the series' stress."""

    hardness: float
    ratio: float
    per_amplitude: float

    def limit(self, size: Numbers, place: str) -> Floats:
        of_ratio = ((1 - self.ratio) / 2) ** (0.226 + self.hardness / 1e4)
        return np.asarray(self.per_amplitude * PLACES[place] * (self.hardness + 120) / size ** (1 / 6) * of_ratio)


def murakami_for(problem: Problem) -> tuple[Murakami | None, list[Notice]]:
    """None without a hardness, and with the reason where the series does not allow it."""
    series = problem.series
    specimens = [series.specimens[row] for row in problem.sample.rows]
    measured = [each.hardness for each in specimens if each.hardness and "hardness" not in each.faults]
    if not (hardness := problem.options["hardness"] or (float(np.mean(measured)) if measured else None)):
        return None, []
    ratios = [ratio for each in specimens if (ratio := ratio_of(each, series)) is not None]
    ratio, to_mpa = float(np.median(ratios)) if ratios else stated_ratio(series), conversion_factor(series.unit, "MPa")
    if not HARDNESS_RANGE[0] <= hardness <= HARDNESS_RANGE[1]:
        text = tr(
            "Murakami's limit is not shown: {hardness} is no Vickers hardness. Enter it in HV.", hardness=hardness
        )
    elif to_mpa is None or series.quantity not in CYCLE_QUANTITIES:
        text = tr("Murakami's limit is not shown, as it is a stress and this series is not. Enter stresses to see it.")
    elif (ratio is None and series.quantity == "maximum") or (ratio or 0) >= 1:
        text = tr("Murakami's limit is not shown, as it needs a stress ratio under 1. Enter R in the series details.")
    else:
        text = tr("Murakami's limit is for R = −1, as no stress ratio is given. Enter R in the series details.")
        notices, ratio = [Notice("ratio_assumed", text)] * (ratio is None), -1.0 if ratio is None else ratio
        return Murakami(hardness, ratio, 1 / (to_mpa * float(amplitude_share(series.quantity, ratio)))), notices
    return None, [Notice("no_murakami_limit", text)]
