"""The XML parts of a zipped workbook."""

import io
import zipfile
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import lru_cache
from xml.etree.ElementTree import Element, XMLPullParser
from xml.parsers import expat

from fatigue_core.tables import limits
from fatigue_core.tables.workbooks.worksheet import Malformed

_MOST_PARTS = 20_000
_CHUNK = 2**14
# The elements that are held in memory at one time. A full row has a tenth of them.
_MOST_ELEMENTS = 1_000_000


class Archive:
    def __init__(self, content: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        members = self._zip.infolist()
        if sum(each.file_size for each in members) > limits.MOST_UNPACKED_MB * 2**20 or len(members) > _MOST_PARTS:
            raise limits.unpacks_too_large()
        self._members = {_key(each.filename): each for each in members}

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._members

    def read(self, name: str) -> bytes:
        member = self._members[_key(name)]
        # Reading also proves the stated size, by its checksum.
        with self._zip.open(member) as file:
            return file.read(member.file_size + 1)

    def elements(self, name: str, *tags: str) -> Iterator[tuple[str, Element]]:
        """None if there is no such part."""
        return elements(self.read(name), tags) if name in self else iter(())


def _key(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()


@lru_cache(maxsize=1024)
def local(name: str) -> str:
    """Without its namespace, which differs between writers and between editions of the standard."""
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.items()}


def child(element: Element, tag: str) -> Element | None:
    return next((each for each in element if local(each.tag) == tag), None)


def elements(part: bytes, tags: Collection[str]) -> Iterator[tuple[str, Element]]:
    """Each element with one of these names, once it is complete. It is emptied afterwards, to free its memory."""
    _refuse_entities(part)
    parser: XMLPullParser[Element] = XMLPullParser(["end"])
    wanted: dict[str, str] = {}
    held = 0
    for start in range(0, len(part), _CHUNK):
        chunk = part[start : start + _CHUNK]
        parser.feed(chunk)
        if (held := held + chunk.count(b"<")) > _MOST_ELEMENTS:
            raise limits.too_many_cells()
        element: Element
        for _, element in parser.read_events():  # type: ignore[misc, assignment]
            if (tag := wanted.get(element.tag)) is None:
                tag = wanted[element.tag] = local(element.tag) if local(element.tag) in tags else ""
            if tag:
                yield tag, element
                element.clear()
                held = 0
    parser.close()


def _refuse_entities(part: bytes) -> None:
    """They can expand without bound, and no spreadsheet declares any."""

    def refuse(*_: object) -> None:
        raise Malformed

    def stop(*_: object) -> None:
        raise StopIteration

    parser = expat.ParserCreate()
    parser.EntityDeclHandler, parser.AttlistDeclHandler, parser.StartElementHandler = refuse, refuse, stop
    with suppress(StopIteration):
        parser.Parse(part)
