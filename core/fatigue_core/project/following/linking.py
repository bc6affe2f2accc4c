"""Which series of a project follows which series of a rig's file, once the user has looked at it."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from fatigue_core.data.rig_link import RETIRED, RigLink
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.project.following.joining import read_tables
from fatigue_core.project.following.matching import identity
from fatigue_core.project.following.merging import merged
from fatigue_core.project.following.reading import looked_at, rows_by_series, table_of
from fatigue_core.project.project import Project
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.importing import Source

_Rows = Mapping[str, Sequence[Specimen]]


def with_link(series: Series, link: RigLink | None) -> Series:
    """Without rows in the link, the specimens from an earlier one count as entered by hand."""
    if link and not link.rows:
        series = replace(series, specimens=tuple(replace(each, rig_row=0) for each in series.specimens))
    return replace(series, link=link)


def _shared(link: RigLink, rows: Iterable[Specimen]) -> float:
    """The share of the link's rows that are among these."""
    known = Counter(identity(row.specimen) for row in link.rows if row.place != RETIRED)
    return (known & Counter(map(identity, rows))).total() / max(known.total(), 1)


def _is_in(link: RigLink, rows: _Rows) -> bool:
    return _shared(link, (row for each in rows.values() for row in each)) > 0.5


def name_now(link: RigLink, rows: _Rows) -> str | None:
    """What the file now calls the link's series. One that the reader has split goes on as its largest part."""
    if link.series in rows:
        return link.series
    return max(rows, key=lambda name: _shared(link, rows[name])) if _is_in(link, rows) else None


class Linking:
    """`link` has the file, the PC and what the user has said of the rig. `shown` is the series on screen."""

    def __init__(self, project: Project, shown: Series, link: RigLink, source: Source, options: ReadOptions) -> None:
        self._project, self._link, self._source, self._options = project, link, source, options
        self._imported = read_tables(source, options, link.joins_tables)
        self._rows = rows_by_series(self._imported)
        # A file that has moved keeps what is known of its rows, so that edits and deletions stand.
        paths = {link.path, *([shown.link.path] if shown.link and _is_in(shown.link, self._rows) else [])}
        self._links = {each.key: each.link for each in project.series if each.link and each.link.path in paths}

    def linked(self, chosen: Series | None) -> tuple[Project, list[Series]]:
        """The project, and the series to add to it. A file of one series goes to `chosen`, or else to a new one."""
        project, names = self._project, self._names(chosen)
        for series in project.series:
            if series.key in names:
                project = project.with_series(self._following(series, names[series.key]))
            elif series.key in self._links:
                project = project.with_series(with_link(series, None))
        unclaimed = (each for each in self._imported.series if each.name not in names.values())
        return project, [self._following(replace(each, specimens=(), key=0), each.name) for each in unclaimed]

    def _names(self, chosen: Series | None) -> dict[int, str]:
        """For each series that goes on following, its name in the file. That need not be there at present."""
        before = {key: link.series for key, link in self._links.items() if link.series}
        renamed = {old: old for old in before.values() if old in self._rows}
        for key, old in before.items():
            if old not in renamed:
                new = name_now(self._links[key], self._rows)
                renamed[old] = old if new is None or new in renamed.values() else new
        names = {key: renamed[old] for key, old in before.items()}
        if len(self._rows) > 1:
            return names
        (only,) = self._rows
        if chosen and names.get(chosen.key) == only:
            return names
        return {key: name for key, name in names.items() if name != only} | ({chosen.key: only} if chosen else {})

    def _following(self, series: Series, name: str) -> Series:
        link = self._links.get(series.key) or RigLink("", ends_open=self._link.ends_open)
        if link.series == series.name != name and name not in {each.name for each in self._project.series}:
            series = replace(series, name=name)
        link = replace(link, path=self._link.path, pc=self._link.pc, series=name)
        link = replace(link, counts_up=self._link.counts_up, joins_tables=self._link.joins_tables)
        link = looked_at(link, self._options, self._imported)
        return merged(with_link(series, link), table_of(self._source, link)).series
