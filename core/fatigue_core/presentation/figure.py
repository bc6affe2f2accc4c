"""A figure as plain data. Values are in their own units; the renderer takes the logarithms."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.data.formatting import percent
from fatigue_core.data.messages import tr

# "powers" is logarithmic with 10ⁿ labels; "log" is logarithmic with plain numbers.
Scale = Literal["linear", "log", "powers"]
Stroke = Literal["solid", "dashed", "dotted", "dash-dot"]
# Colours from 0 upward are the palette's colours, each with a symbol shape of its own.
MAIN_COLOUR = -1
MUTED_COLOUR = -2
DESIGN_COLOUR = -3
CYCLES_LABEL = tr("Cycles N")
FAILURE_LABEL = tr("Failure probability / %")


@dataclass(frozen=True)
class Axis:
    label: str
    scale: Scale = "linear"
    # What the figure opens on; by default, everything drawn.
    span: tuple[float, float] | None = None
    # Positions with their labels, for probability paper.
    ticks: Mapping[float, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Trace:
    """A line, broken at values that are not finite. Traces with one label share a legend entry; "" has none."""

    x: Floats
    y: Floats
    label: str = ""
    colour: int = MAIN_COLOUR
    stroke: Stroke = "solid"
    width: float = 1.5
    faint: bool = False


@dataclass(frozen=True, eq=False)
class Points:
    """`rows` ties each point to its specimens, and `tip` names those under the pointer."""

    x: Floats
    y: Floats
    label: str = ""
    colour: int = MAIN_COLOUR
    style: Literal["filled", "open", "hollow", "runout", "cross", "retest", "retest-runout"] = "filled"
    rows: tuple[tuple[int, ...], ...] = ()
    tip: Callable[[tuple[int, ...]], str] | None = None
    # Whether the rows are those of the table on screen.
    selectable: bool = True


@dataclass(frozen=True)
class Mark:
    """A labelled line across the figure, at `position` on the named axis."""

    axis: Literal["x", "y"]
    position: float
    label: str
    # Left of an upright line, where a rising curve leaves room.
    label_before: bool = False


@dataclass(frozen=True, eq=False)
class Figure:
    """`tab` is the short name over the figure on screen; `caption` stands under it there and in the report."""

    tab: str
    caption: str
    x: Axis
    y: Axis
    traces: tuple[Trace, ...] = ()
    points: tuple[Points, ...] = ()
    marks: tuple[Mark, ...] = ()
    # Gets the whole width of a page.
    is_wide: bool = False

    def faded(self) -> "Figure":
        """How the figure looks once its fit is outdated."""
        return replace(self, traces=tuple(replace(trace, faint=True) for trace in self.traces), marks=())


def quantile_trace(x: Floats, y: Floats, probability: float) -> Trace:
    """The look that a quantile has in every figure."""
    if probability == 0.5:
        return Trace(x, y, percent(probability), width=2.0)
    return Trace(x, y, percent(probability), stroke="dashed" if probability < 0.5 else "dash-dot", width=1.2)


def paler_outside(trace: Trace, tested: Flags) -> list[Trace]:
    # The pale part takes one more point at each end, so that the two parts meet.
    outside = np.convolve(~tested, [1, 1, 1], "same") > 0
    return [
        replace(trace, y=np.where(tested, trace.y, np.nan)),
        replace(trace, y=np.where(outside, trace.y, np.nan), faint=True),
    ]
