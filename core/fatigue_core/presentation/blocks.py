"""The kinds of block that a printed document is made of. All text in them is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from fatigue_core.data.catalogues import Catalogue
from fatigue_core.data.language import catalogue, in_language
from fatigue_core.data.notices import Notice
from fatigue_core.data.pictures import Picture
from fatigue_core.presentation.figure import Figure


@dataclass(frozen=True)
class Laboratory:
    name: str = ""
    address: str = ""
    # The content of a picture file.
    logo: bytes = b""


@dataclass(frozen=True)
class Title:
    text: str
    subtitle: str = ""


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False
    keep_with_next: bool = False


@dataclass(frozen=True)
class Formula:
    lines: tuple[str, ...]


@dataclass(frozen=True)
class Facts:
    """Labels with their values, in two columns. A third text, such as an interval, follows in small type."""

    rows: Sequence[tuple[str, ...]]
    strong: bool = False


@dataclass(frozen=True)
class Grid:
    """A table. `numeric` columns are set to the right."""

    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    numeric: frozenset[int] = frozenset()


@dataclass(frozen=True)
class DataTable:
    """Numbers, already worded, under a header; the first column names the row."""

    title: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]


@dataclass(frozen=True)
class Pictures:
    """One figure at full width, or two side by side, each with its caption."""

    figures: tuple[tuple[Figure, str], ...]


@dataclass(frozen=True)
class Photograph:
    """`heading` names the specimen and its result; `caption` the file and what was measured on it."""

    picture: Picture
    heading: str
    caption: str


@dataclass(frozen=True)
class Photographs:
    """One or two side by side, each half a page wide."""

    photographs: tuple[Photograph, ...]


@dataclass(frozen=True)
class Signatures:
    """A line to sign on for each (role, name)."""

    people: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class EndMark:
    text: str


@dataclass(frozen=True)
class FrontPage:
    """Starts a page. Its picture takes the room that the other blocks leave."""

    blocks: Sequence["Block"]


Block = (
    Laboratory
    | Title
    | Heading
    | Paragraph
    | Formula
    | Facts
    | Grid
    | Pictures
    | Photographs
    | Signatures
    | EndMark
    | FrontPage
    | Notice
)


@dataclass(frozen=True)
class Printout:
    """`footer` stands on every page, beside the page number."""

    title: str
    footer: str
    blocks: list[Block]
    # Page numbers and the figures' scales are worded only when they are drawn.
    language: Catalogue = field(default_factory=catalogue)

    def translated(self, language: Catalogue) -> "Printout":
        return replace(in_language(language, self), language=language)
