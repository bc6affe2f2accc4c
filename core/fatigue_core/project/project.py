"""A project: several series. It is immutable, so a snapshot for undo or for a fit costs nothing."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from fatigue_core.data.log import Change
from fatigue_core.data.report_settings import ReportSettings
from fatigue_core.data.series import AUTOMATIC, Analysis, Series

NEW_SERIES = Series(analysis=Analysis(AUTOMATIC))


@dataclass(frozen=True)
class Project:
    series: tuple[Series, ...] = (NEW_SERIES,)
    # Keys of the series that are drawn on the other series' plots too.
    overlays: tuple[int, ...] = ()
    log_stress: bool = True
    report: ReportSettings = field(default_factory=ReportSettings)
    # The changes to specimen results, oldest first. Undo adds to it, and never takes away.
    log: tuple[Change, ...] = field(default=(), compare=False)

    @property
    def is_blank(self) -> bool:
        return self.series == (NEW_SERIES,)

    def find(self, key: int) -> Series | None:
        return next((series for series in self.series if series.key == key), None)

    def with_series(self, changed: Series) -> "Project":
        return replace(self, series=tuple(changed if each.key == changed.key else each for each in self.series))

    def adding(self, added: Iterable[Series]) -> "Project":
        """Append series under keys and names of their own."""
        kept, names = list(self.series), {each.name for each in self.series}
        for key, series in enumerate(added, max((each.key for each in kept), default=0) + 1):
            name, copy = series.name, 1
            while name in names:
                copy += 1
                name = f"{series.name} ({copy})"
            names.add(name)
            kept.append(replace(series, name=name, key=key))
        return replace(self, series=tuple(kept))

    def without(self, key: int) -> "Project":
        """A project always keeps one series, if only an empty one."""
        remaining = tuple(series for series in self.series if series.key != key)
        overlays = tuple(other for other in self.overlays if other != key)
        return replace(self, series=remaining or (NEW_SERIES,), overlays=overlays)
