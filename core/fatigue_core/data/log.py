"""The log of changes, which a project keeps and a report prints."""

from dataclasses import dataclass
from typing import ClassVar

from fatigue_core.data.messages import tr


@dataclass(frozen=True)
class Change:
    """One line of the log. `when` is the local time in ISO 8601, with its offset."""

    when: str
    series: str
    specimen: str
    what: str
    old: str = ""
    new: str = ""
    HEADER: ClassVar = (tr("When"), tr("Series"), tr("Specimen"), tr("What"), tr("Old"), tr("New"))

    @property
    def cells(self) -> tuple[str, ...]:
        return self.when[:19].replace("T", " "), self.series, self.specimen, self.what, self.old, self.new
