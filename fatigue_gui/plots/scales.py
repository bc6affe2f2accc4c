"""Plot coordinates, ranges and ticks, for the screen and for paper."""

import math

import numpy as np

from fatigue_core.data.arrays import Floats, Numbers
from fatigue_core.data.formatting import brief, power_of_ten
from fatigue_core.presentation.figure import Axis, Figure, Points, Trace

Ticks = tuple[dict[float, str], list[float]]
_LARGEST_EXPONENT = 40
# The labels that a figure gives itself are short, and so many fit where one long number does.
_GIVEN_PER_ROOM = 3.3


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
    values: list[float] = []
    # A single number gives no scale, so a finer step is taken then.
    for step in (decade * factor for factor in (20, 10, 5, 2, 1)):
        if len(values) > 1 and (high - low) / step > most:
            break
        values = [step * number for number in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    return values


def _thinned(labels: dict[float, str], gap: float) -> dict[float, str]:
    kept, last = {}, -math.inf
    for position in sorted(labels):
        if position - last >= gap:
            kept[last := position] = labels[position]
    return kept


def ticks(axis: Axis, low: float, high: float, room: float) -> Ticks:
    """Labelled and unlabelled positions, in plot coordinates, where there is `room` for so many labels."""
    labels, minor = _ticks_around(axis, low, high, room)
    within = {position: text for position, text in labels.items() if low - 1e-9 <= position <= high + 1e-9}
    return within, [position for position in minor if low < position < high]


def _ticks_around(axis: Axis, low: float, high: float, room: float) -> Ticks:
    room = max(room, 2.0 if axis.scale == "powers" else 4.0)
    if axis.ticks:
        within = {position: text for position, text in axis.ticks.items() if low <= position <= high}
        return _thinned(within, (high - low) / room / _GIVEN_PER_ROOM), []
    if axis.scale == "linear":
        return {value: brief(value, 7) for value in _round_values(low, high, room)}, []
    low, high = max(low, -_LARGEST_EXPONENT), min(high, _LARGEST_EXPONENT)
    if high - low < (0.99 if axis.scale == "powers" else 0.7):
        most = room * (0.7 if axis.scale == "powers" else 1)
        return {math.log10(value): brief(value, 7) for value in _round_values(10**low, 10**high, most) if value > 0}, []
    decades = range(math.floor(low), math.ceil(high) + 1)
    minor = [decade + math.log10(digit) for decade in decades for digit in range(2, 10)] if len(decades) < 13 else []
    if axis.scale == "powers" and high - low < 1.9:
        steps = [(decade, digit) for decade in decades for digit in ((1, 2, 5) if room > 5 * (high - low) else (1, 3))]
        return {decade + math.log10(digit): brief(digit * 10.0**decade) for decade, digit in steps}, minor
    if axis.scale == "powers":
        every = math.ceil((high - low) / room / 1.3)
        return {float(decade): power_of_ten(decade) for decade in decades if decade % every == 0}, minor
    digits = (1, 2, 3, 4, 6) if room > 7 * (high - low) else (1, 2, 5) if room > 3 * (high - low) else (1,)
    return {decade + math.log10(digit): brief(digit * 10.0**decade) for decade in decades for digit in digits}, minor


def ranges(figure: Figure) -> tuple[tuple[float, float], tuple[float, float]]:
    """What the figure opens on."""
    drawn: list[Points | Trace] = [*figure.points, *figure.traces]
    return _range(figure.x, [each.x for each in drawn]), _range(figure.y, [each.y for each in drawn])


def _range(axis: Axis, arrays: list[Floats]) -> tuple[float, float]:
    coordinates = to_view(axis, np.array(axis.span) if axis.span else np.concatenate([np.zeros(0), *arrays]))
    coordinates = coordinates[np.isfinite(coordinates)]
    if not len(coordinates):
        return 0.0, 1.0
    low, high = float(coordinates.min()), float(coordinates.max())
    margin = 0.5 if high == low else 0.0 if axis.span else 0.06 * (high - low)
    return low - margin, high + margin
