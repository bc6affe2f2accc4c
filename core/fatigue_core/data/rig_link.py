"""What a series remembers of the result file that it follows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fatigue_core.data.specimens import Specimen

RETIRED = -1


@dataclass(frozen=True)
class RigRow:
    """A row as the file last gave it, which is what tells the rig's changes from those made by hand."""

    specimen: Specimen
    # Among the file's rows. RETIRED once the user has said that another test stands in its stead.
    place: int
    # It reads as a failure, but may still be running.
    is_held: bool = False


@dataclass(frozen=True)
class RigLink:
    path: str
    # The PC that follows it. On another, the path may mean another file, or the two would both take each row.
    pc: str = ""
    # The answers given in the import dialog.
    options: Mapping[str, Any] = field(default_factory=dict)
    # How the file was understood when the user last looked: its series, their unit and quantity, the header of each
    # role and the codes of its warnings. Without headers, nobody has looked yet.
    series: str = ""
    unit: str = ""
    quantity: str = ""
    headers: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    # The file's further series at that time. Any other is new to the user.
    other_series: tuple[str, ...] = ()
    # The rig writes a running test so that it reads as a failure.
    counts_up: bool = False
    # The rig ends its last line without a line break.
    ends_open: bool = False
    # Whether a row with an earlier row's ID and stress is that test again. None until the user says.
    repeats_rows: bool | None = None
    # The rig goes on in a further table whenever it is restarted, and all of them are one series.
    joins_tables: bool = False
    # Every row ever seen. A specimen's `rig_row` counts from 1 in these.
    rows: tuple[RigRow, ...] = ()
