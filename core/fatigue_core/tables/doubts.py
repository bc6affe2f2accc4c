"""What a table leaves open, and the user's answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fatigue_core.data.language import localisable
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError


@dataclass(frozen=True)
class ReadOptions:
    """`columns` gives the header, letter or number of a role's column; "" says that there is none.
    `roles` does the same for single columns, by (table, column); `tables` are those to read, by number.
    `split_by` names the column that divides a table into series; "" pools it, and None leaves it to the reader."""

    columns: Mapping[str, str] = field(default_factory=dict)
    unit: str | None = None
    runout_at: float | None = None
    sheet: str | None = None
    decimal_mark: str | None = None
    default_unit: str = "MPa"
    roles: Mapping[tuple[int, int], str] = field(default_factory=dict)
    tables: frozenset[int] | None = None
    split_by: str | None = None


class Doubt(InputError):
    """A question that only the user can settle: with `flag` on the command line, as `remedy` says in the window."""

    def __init__(self, cause: str, flag: str, remedy: str, likely_limit: float | None = None) -> None:
        super().__init__(tr("{cause}. {remedy}.", cause=cause, remedy=flag))
        self.question = as_sentence(tr("{cause}. {remedy}.", cause=cause, remedy=remedy))
        self.likely_limit = likely_limit


@localisable
def as_sentence(message: str) -> str:
    """Messages about a table are written to follow its file's name. This is for one that stands alone."""
    return message[:1].upper() + message[1:]
