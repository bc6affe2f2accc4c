"""Which colour and symbol an origin has. It is the same in every figure of a series."""

from collections.abc import Iterable

from fatigue_core.data.series import Series

_MOST_ORIGINS_TOLD_APART = 8


def mode_colours(series: Series, modes: Iterable[str] = ()) -> dict[str, int]:
    """For the origins in the table, then for any other `modes` of the model. Colour 0 is for failures without one."""
    colours = {origin: colour for colour, origin in enumerate(series.origins[:_MOST_ORIGINS_TOLD_APART])}
    for mode in filter(None, modes):
        colours.setdefault(mode, max([0, *colours.values()]) + 1)
    return colours
