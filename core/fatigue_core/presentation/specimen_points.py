"""The specimens of a series as points, with the same look in every figure."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from fatigue_core.data.formatting import echoed
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.units import with_unit
from fatigue_core.presentation.figure import MAIN_COLOUR, MUTED_COLOUR, Points

Places = Mapping[int, tuple[float, float]]


def tested_places(series: Series) -> Places:
    return {
        row: (each.cycles, each.stress)
        for row, each in enumerate(series.specimens)
        if each.cycles and each.stress and not each.problem
    }


def specimen_points(series: Series, colours: dict[str, int], places: Places | None = None) -> list[Points]:
    """At their cycles and stress, or only those with a place given for their row."""

    def kind(specimen: Specimen) -> tuple[int, Points]:
        """The rank in the legend, and an empty set of points with the right look."""
        if specimen.retest:
            return 103, _RETESTS[bool(specimen.excluded), specimen.runout]
        if specimen.excluded:
            return 102, _EXCLUDED_RUNOUT if specimen.runout else _EXCLUDED
        if specimen.runout:
            return 101, _RUNOUT
        if specimen.mode in colours:
            return colours[specimen.mode], by_origin[specimen.mode]
        return 100, unknown

    by_origin = {origin: replace(_FAILURE, label=origin, colour=colour) for origin, colour in colours.items()}
    unknown = replace(_FAILURE, label=tr("origin unknown"), colour=MAIN_COLOUR, style="open") if colours else _FAILURE
    groups: dict[tuple[int, Points], dict[tuple[float, float], list[int]]] = {}
    for row, place in sorted((tested_places(series) if places is None else places).items()):
        groups.setdefault(kind(series.specimens[row]), {}).setdefault(place, []).append(row)
    return [
        replace(
            look,
            x=np.array([x for x, _ in members]),
            y=np.array([y for _, y in members]),
            rows=tuple(tuple(rows) for rows in members.values()),
            tip=partial(specimen_tip, series),
        )
        for (_, look), members in sorted(groups.items(), key=lambda group: group[0][0])
    ]


_NONE = np.zeros(0)
_FAILURE = Points(_NONE, _NONE, tr("failure"), 0)
_RUNOUT = Points(_NONE, _NONE, tr("run-out"), MAIN_COLOUR, "runout")
_EXCLUDED = Points(_NONE, _NONE, tr("excluded"), MUTED_COLOUR, "cross")
_EXCLUDED_RUNOUT = Points(_NONE, _NONE, tr("excluded run-out"), MUTED_COLOUR, "runout")
# By whether it is excluded, and whether it ran out again.
_RETESTS = {
    (True, False): Points(_NONE, _NONE, tr("retest, not fitted"), MUTED_COLOUR, "retest"),
    (True, True): Points(_NONE, _NONE, tr("retest run-out, not fitted"), MUTED_COLOUR, "retest-runout"),
    (False, False): Points(_NONE, _NONE, tr("retest"), MAIN_COLOUR, "retest"),
    (False, True): Points(_NONE, _NONE, tr("retest run-out"), MAIN_COLOUR, "retest-runout"),
}


def specimen_tip(series: Series, rows: tuple[int, ...]) -> str:
    specimen = series.specimens[rows[0]]
    names = ", ".join(series.label_of(row) for row in rows[:6]) + (", …" if len(rows) > 6 else "")
    facts = [
        with_unit(specimen.shown("stress"), series.unit),
        tr("{cycles} cycles", cycles=echoed(specimen.cycles)) if specimen.cycles else "",
        tr("run-out") if specimen.runout else specimen.mode,
        tr("retest") if specimen.retest and not specimen.excluded else "",
        tr("excluded: {reason}", reason=specimen.shown("excluded")) if specimen.excluded else "",
    ]
    return joined([names, joined(facts, ", ")], ": ")
