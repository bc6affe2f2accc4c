"""Which colour and symbol an origin has. It is the same in every figure of a series."""

from collections.abc import Iterable

from fatigue_core.series import Series

_MOST_ORIGINS_TOLD_APART = 8


def mode_inks(series: Series, modes: Iterable[str] = ()) -> dict[str, int]:
    """For the origins in the table, then for any other `modes` of the model. Ink 0 is for failures without one."""
    inks = {origin: ink for ink, origin in enumerate(series.origins[:_MOST_ORIGINS_TOLD_APART])}
    for mode in filter(None, modes):
        inks.setdefault(mode, max([0, *inks.values()]) + 1)
    return inks
