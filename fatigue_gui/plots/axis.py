"""An axis that shows log10 coordinates in the user's numbers. pyqtgraph's own log mode misplaces most items."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg

from fatigue_core.arrays import Floats, Numbers
from fatigue_core.numerals import brief, power_of_ten
from fatigue_core.presentation.figure import Axis

_LARGEST_EXPONENT = 40


def to_view(axis: Axis, values: Numbers) -> Floats:
    """Plot coordinates, with NaN for anything that cannot be drawn."""
    with np.errstate(all="ignore"):
        coordinates = np.asarray(values if axis.scale == "linear" else np.log10(values), dtype=float)
    return np.where(np.isfinite(coordinates), coordinates, np.nan)


def from_view(axis: Axis, coordinate: float) -> float:
    return coordinate if axis.scale == "linear" else math.pow(10, max(min(coordinate, 300), -300))


def _round_values(low: float, high: float, most: float) -> list[float]:
    """Multiples of a round step between the two."""
    if not high > low:
        return []
    decade = math.pow(10, math.floor(math.log10((high - low) / most)))
    step = next(decade * factor for factor in (1, 2, 5, 10, 20) if (high - low) / (decade * factor) <= most)
    return [step * number for number in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


def ticks(axis: Axis, low: float, high: float, room: float) -> tuple[dict[float, str], list[float]]:
    """Labelled and unlabelled positions, in plot coordinates, where there is `room` for so many labels."""
    room = max(room, 2.0)
    if axis.ticks:
        return {position: text for position, text in axis.ticks.items() if low <= position <= high}, []
    if axis.scale == "linear":
        return {value: brief(value, 7) for value in _round_values(low, high, room)}, []
    low, high = max(low, -_LARGEST_EXPONENT), min(high, _LARGEST_EXPONENT)
    if high - low < (0.99 if axis.scale == "powers" else 0.7):
        most = room * (0.7 if axis.scale == "powers" else 1)
        return {math.log10(value): brief(value, 7) for value in _round_values(10**low, 10**high, most) if value > 0}, []
    decades = range(math.floor(low), math.ceil(high) + 1)
    minor = [decade + math.log10(digit) for decade in decades for digit in range(2, 10)] if len(decades) < 13 else []
    if axis.scale == "powers" and high - low < 1.9:
        steps = [(decade, digit) for decade in decades for digit in (1, 3)]
        return {decade + math.log10(digit): brief(digit * 10.0**decade) for decade, digit in steps}, minor
    if axis.scale == "powers":
        every = math.ceil((high - low) / room / 1.3)
        return {float(decade): power_of_ten(decade) for decade in decades if decade % every == 0}, minor
    digits = (1, 2, 3, 4, 6) if room > 7 * (high - low) else (1, 2, 5) if room > 3 * (high - low) else (1,)
    return {decade + math.log10(digit): brief(digit * 10.0**decade) for decade in decades for digit in digits}, minor


class FigureAxis(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, orientation: str) -> None:
        super().__init__(orientation, maxTickLength=4)
        self.axis = Axis("")
        self._labels: dict[float, str] = {}
        self.enableAutoSIPrefix(False)
        self.setStyle(tickTextOffset=5, maxTextLevel=0)

    def boundingRect(self) -> Any:
        # Labels outside this are dropped, and those at the very ends are often whole decades.
        return super().boundingRect().adjusted(-20, -8, 20, 8)

    def show_axis(self, axis: Axis) -> None:
        if (axis.scale, axis.ticks) != (self.axis.scale, self.axis.ticks):
            self.picture = None
            self.update()
        self.axis = axis

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        room = size / (44 if self.orientation == "left" else 70)
        labels, minor = ticks(self.axis, low, high, room)
        self._labels = {position: text for position, text in labels.items() if low - 1e-9 <= position <= high + 1e-9}
        return [(1.0, list(self._labels)), (0.1, [position for position in minor if low < position < high])]

    def tickStrings(self, values: list[float], _scale: Any, _spacing: Any) -> list[str]:
        return [self._labels.get(value, "") for value in values]
