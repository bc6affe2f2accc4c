"""The Gumbel plot of defect sizes."""

from collections.abc import Sequence

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.formatting import brief
from fatigue_core.data.messages import tr
from fatigue_core.models.crack_growth.curves import Defects
from fatigue_core.models.crack_growth.stages import gumbel_positions
from fatigue_core.presentation.figure import Axis, Figure, Points, Trace

DEFECT_LABEL = tr("Defect size √area / µm")


def gumbel_ranks(sizes: Floats) -> Floats:
    """Each size's height on the plot."""
    return np.asarray(gumbel_positions(len(sizes))[np.argsort(np.argsort(sizes, kind="stable"))])


def gumbel_figure(tested: Defects, part: Defects, volume_ratio: float, points: Sequence[Points]) -> Figure:
    variate = np.array([-1.8, 5.4])
    traces = [Trace(tested.mu + tested.sigma * variate, variate, tr("specimens' volume"), width=2.0)]
    if part != tested:
        label = tr("{ratio:brief} times that volume", ratio=volume_ratio)
        traces.append(Trace(part.mu + part.sigma * variate, variate, label, 1, "dashed", 2.0))
    ticks = {float(-np.log(-np.log(p / 100))): brief(p) for p in (1, 10, 30, 50, 70, 90, 95, 99, 99.9)}
    return Figure(
        tr("Gumbel"),
        tr("Gumbel plot of the defects at which the cracks began. Here their distribution is a straight line."),
        Axis(DEFECT_LABEL),
        Axis(tr("Probability of a smaller defect / %"), ticks=ticks),
        tuple(traces),
        tuple(points),
    )
