"""How any solution is worded and drawn."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from fatigue_core.data.formatting import rounded
from fatigue_core.data.messages import tr
from fatigue_core.data.series import Series
from fatigue_core.data.units import NO_UNIT, QUANTITY_WORDS, with_unit
from fatigue_core.models.contract import Kind, Quantity, Solution
from fatigue_core.presentation.blocks import DataTable
from fatigue_core.presentation.colours import mode_colours
from fatigue_core.presentation.figure import Figure, Mark, Points, Trace
from fatigue_core.presentation.specimen_points import specimen_points


@dataclass(frozen=True)
class KeyFigure:
    """A quantity in words. `uncertain` marks one that the data do not settle."""

    label: str
    text: str
    uncertain: bool = False
    quantity: Quantity | None = None
    interval: str = ""
    # Stands first, under the view's `lead_title`.
    leads: bool = False
    # The value to design to, where no design curve gives one.
    is_design: bool = False


def value_text(kind: Kind, value: float, series: Series) -> str:
    if kind == "life":
        return tr("{cycles:2} cycles", cycles=value)
    return with_unit(rounded(value), {"stress": series.unit, "share": "%", "size": "µm"}.get(kind, ""))


def _bracket_text(low: float, high: float, series: Series) -> str:
    if low == 0:
        return tr("not found") if math.isinf(high) else tr("under {stress}, if any", stress=series.level_text(high))
    if math.isinf(high):
        return tr("above {stress}", stress=series.level_text(low))
    return tr("{low} to {high}", low=low, high=series.stress_text(high))


@dataclass(frozen=True)
class NumberSheet:
    """A model's own table for other programs, at full precision. `name` is short enough for a sheet's tab."""

    name: str
    title: str
    header: tuple[str, ...]
    rows: list[tuple[str | float, ...]]


class View:
    """Serves every model. One with words or figures of its own has a subclass, listed in `VIEWS`."""

    def __init__(self, solution: Solution, design_values: Mapping[float, float] | None = None) -> None:
        """`design_values` holds the design strength at the reference life for each of `design_settings`."""
        self.design_values = design_values or {}
        self.solution, self.problem = solution, solution.problem
        self.series, self.sample, self.options = self.problem.series, self.problem.sample, self.problem.options

    @classmethod
    def specimens(cls, series: Series) -> list[Points]:
        """On the S-N plot, where they stand before any fit is ready."""
        return specimen_points(series, mode_colours(series))

    def lead_title(self) -> str:
        """Given where the job is done for the view's own figures: they lead the results, and its first picture too."""
        return ""

    def symbols(self) -> str:
        """What the letters of the equation stand for."""
        quantity = QUANTITY_WORDS[self.series.quantity]
        if self.series.unit == NO_UNIT:
            return tr("S is the {quantity}, N the cycles and F the probability of failure.", quantity=quantity)
        return tr(
            "S is the {quantity} in {unit}, N the cycles and F the probability of failure.",
            quantity=quantity,
            unit=self.series.unit,
        )

    def condition(self) -> str:
        """What the curves are drawn for, in a word or two, if that needs saying."""
        return ""

    def design_settings(self) -> list[float]:
        """Values of the model's option `drawn_at` through which its figures draw a design line."""
        return []

    def sheet(self) -> NumberSheet | None:
        return None

    def worded(self, quantity: Quantity) -> KeyFigure:
        if quantity.bracket:
            return KeyFigure(quantity.label, _bracket_text(*quantity.bracket, self.series), True, quantity)
        text = tr("none") if quantity.value is None else value_text(quantity.kind, quantity.value, self.series)
        return KeyFigure(
            quantity.label, text, quantity.doubtful or self.solution.unsettled(*quantity.rests_on), quantity
        )

    def finding(self) -> str:
        """One sentence on what the tests show, to stand above the figures."""
        return ""

    def key_figures(self) -> list[KeyFigure]:
        return [self.worded(each) for each in self.solution.quantities()]

    def method(self) -> str:
        """How the parameters were found, for the report."""
        return tr("The parameters are maximum-likelihood estimates, with each run-out censored at its own cycle count.")

    def remark(self) -> str:
        """What the report says under the key figures, if they are more than best estimates."""
        return ""

    def on_sn_plot(self) -> list[Mark | Points | Trace]:
        """What to draw there besides specimens and quantiles."""
        return []

    def tables(self) -> list[DataTable]:
        return []

    def figures(self) -> list[Figure]:
        return []
