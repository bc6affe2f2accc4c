"""The two populations on one level."""

import numpy as np

from fatigue_core.estimation.nonparametric import incidence_points
from fatigue_core.models.lines import StructureSolution
from fatigue_core.presentation.figure import Figure
from fatigue_core.presentation.views.general import View
from fatigue_core.presentation.views.modes import KAPLAN_MEIER, chosen_level, level_figure, level_points


class MixtureView(View):
    solution: StructureSolution

    def figures(self) -> list[Figure]:
        sample = self.sample
        x, on_level = chosen_level(self.solution)
        observed = {"": level_points(self.problem, on_level)}
        # A run-out belongs to neither population for certain, so only a level without any shows them apart.
        if all(sample.modes[index] in self.solution.curve.modes for index in np.flatnonzero(on_level)):
            for mode in self.solution.curve.modes:
                own = on_level & sample.in_mode(mode)
                observed[mode] = incidence_points(sample.y[own], sample.failed[own])
        return [level_figure(self.solution, x, on_level, observed, KAPLAN_MEIER)]
