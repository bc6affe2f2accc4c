"""The duplex model's transition life, and its origins against stress."""

import math

from fatigue_core.data.messages import tr
from fatigue_core.models.duplex.solution import DuplexSolution
from fatigue_core.presentation.figure import CYCLES_LABEL, Axis, Figure, Mark, Points, Trace
from fatigue_core.presentation.views.general import View
from fatigue_core.presentation.views.modes import origin_figure


class DuplexView(View):
    solution: DuplexSolution

    def on_sn_plot(self) -> list[Mark | Points | Trace]:
        return [Mark("x", self.solution.median, tr("HCF | VHCF"))] if self.solution.median else []

    def figures(self) -> list[Figure]:
        life, median = self.solution.transition_life, self.solution.median
        if median is None or not life.is_distribution or not math.isfinite(life.y.sum()):
            return [origin_figure(self.solution)]
        transition = Figure(
            tr("Transition life"),
            tr(
                "Distribution of the transition life: the share of specimens that have passed from surface to "
                "internal failure by each life. Its median is the border between HCF and VHCF."
            ),
            Axis(CYCLES_LABEL, "powers"),
            Axis(tr("Probability / %"), span=(0, 100)),
            (Trace(10**life.y, 100 * life.probabilities, tr("transition life"), width=2.0),),
            marks=(Mark("x", median, tr("median {value}", value=median), label_before=True),),
        )
        return [transition, origin_figure(self.solution)]
