"""A rig's file, read again as the user last saw it read."""

import codecs
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from fatigue_core.data.files import read_bytes
from fatigue_core.data.language import in_english
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.rig_link import RigLink
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.project.following.joining import has_ids, read_tables
from fatigue_core.tables.doubts import Doubt, ReadOptions, as_sentence
from fatigue_core.tables.encoding import decode
from fatigue_core.tables.importing import Imported, Source, naming, read_source
from fatigue_core.tables.remarks import DOUBTING_REMARKS
from fatigue_core.tables.workbooks.sheets import is_workbook

# These speak of single rows, which the table marks, and not of how the file is understood.
_ABOUT_ROWS = {"bad_rows", "excluded", "retests"}
# These name specimens that are fitted all the same, so each further one needs a look of its own.
_ABOUT_REMARKS = {*DOUBTING_REMARKS, "called_retest"}
# Stands among a link's warnings once the user has seen the file without its series.
_SERIES_ABSENT = "series_absent"


class NeedsALook(InputError):
    """The file is no longer understood as the user saw it, so nothing is taken from it until they look again."""


@dataclass(frozen=True)
class RigTable:
    """`specimens` have no ID where the file gives none. `open_line` is a last line that may be half written.
    `skipped` are the numbers of the lines among the results that are taken for notes."""

    specimens: tuple[Specimen, ...]
    open_line: str = ""
    other_series: Mapping[str, tuple[Specimen, ...]] = field(default_factory=dict)
    skipped: tuple[int, ...] = ()


def whole_lines(content: bytes) -> bytes:
    """Up to the last line break. Cut as bytes, since half a character would pass for another encoding."""
    encoding = "ascii"
    if content.startswith(codecs.BOM_UTF16_LE) or content[1:2] == b"\0":
        encoding = "utf-16-le"
    elif content.startswith((codecs.BOM_UTF16_BE, b"\0")):
        encoding = "utf-16-be"
    breaks = ["\n".encode(encoding), "\r".encode(encoding)]
    width = len(breaks[0])
    ends = range(len(content) - len(content) % width, 0, -width)
    return content[: next((end for end in ends if content[end - width : end] in breaks), 0)]


def source_of(path: Path, ends_open: bool = False) -> tuple[Source, str]:
    """With the last line apart, if it may be half written."""
    content = read_bytes(path)
    if is_workbook(content):
        return Source.of_file(path), ""
    with naming(path.name):
        if bytes(4) in (whole := whole_lines(content)):
            raise InputError(tr("it holds zero bytes. If it is a table, delete the line that a power cut has spoilt."))
        text, notices = decode(whole)
        open_line = "" if whole == content else _rest(content, text)
        if ends_open and _has_all_cells(open_line, text):
            text, open_line = text + open_line, ""
        return replace(Source.of_text(path.stem, text), notices=notices), open_line.strip()


def _rest(content: bytes, text: str) -> str:
    """What follows `text`, unless it ends inside a character."""
    with suppress(InputError):
        if (everything := decode(content)[0]).startswith(text):
            return everything[len(text) :]
    return "…"


def _has_all_cells(line: str, text: str) -> bool:
    header_or_row = text.rstrip().rpartition("\n")[2]
    separator = max("\t;,|", key=header_or_row.count)
    if separator in header_or_row:
        return line.count(separator) >= header_or_row.count(separator)
    return len(line.split()) >= len(header_or_row.split())


def stored_options(options: ReadOptions) -> dict[str, Any]:
    """Those that were answered, in the forms that JSON has."""

    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return [[plain(key), item] for key, item in value.items()]
        return sorted(value) if isinstance(value, frozenset) else list(value) if isinstance(value, tuple) else value

    usual = vars(ReadOptions())
    return {name: plain(value) for name, value in vars(options).items() if value != usual[name]}


def options_of(link: RigLink) -> ReadOptions:
    options, usual = dict[str, Any](), ReadOptions()
    for name in {each.name for each in fields(usual)} & link.options.keys():
        value = link.options[name]
        if isinstance(getattr(usual, name), Mapping):
            value = {tuple(key) if isinstance(key, list) else key: item for key, item in value}
        options[name] = frozenset(value) if isinstance(value, list) else value
    return ReadOptions(**options)


def looked_at(link: RigLink, options: ReadOptions, imported: Imported) -> RigLink:
    """The link, once the user has accepted this reading of the file."""
    warnings = set(_warnings(imported))
    if series := _series_of(link, imported):
        link = replace(link, unit=series.unit, quantity=series.quantity)
    else:
        warnings.add(_SERIES_ABSENT)
    link = replace(link, other_series=tuple(each.name for each in imported.series if each is not series))
    return replace(link, options=stored_options(options), headers=_headers(imported), warnings=tuple(sorted(warnings)))


def options_to_propose(link: RigLink, source: Source) -> ReadOptions:
    """The user's earlier answers. Columns and tables are chosen by their place, so only while that is the same."""
    options = options_of(link)
    if max(options.tables or [0]) < len(source.tables):
        with suppress(InputError):
            if set(link.headers) <= set(_headers(read_source(source, options))):
                return options
    return replace(options, roles={}, tables=None)


def rows_by_series(imported: Imported) -> dict[str, tuple[Specimen, ...]]:
    """Without the IDs that the reader makes up."""
    if has_ids(imported):
        return {series.name: series.specimens for series in imported.series}
    return {series.name: tuple(replace(each, specimen="") for each in series.specimens) for series in imported.series}


def _series_of(link: RigLink, imported: Imported) -> Series | None:
    return next((each for each in imported.series if each.name == link.series), None)


def _headers(imported: Imported) -> tuple[str, ...]:
    taken = (header for reader in imported.readers.values() for header in reader.roles.taken.values())
    return tuple(sorted({f"{header.role}={header.text}" for header in taken}))


def _warnings(imported: Imported) -> dict[str, str]:
    """Their texts, by what a link remembers of them."""
    return {
        f"{notice.code}={in_english(notice.text)}" if notice.code in _ABOUT_REMARKS else notice.code: notice.text
        for notice in imported.notices
        if notice.warning and notice.code not in _ABOUT_ROWS
    }


def _skipped(imported: Imported) -> tuple[int, ...]:
    lines = set[int]()
    for reader in imported.readers.values():
        taken = {entry.line for entry in reader.entries}
        first = min(taken, default=0)
        lines |= {each.line for each in reader.unread if each.line > first} - taken
    return tuple(sorted(lines))


def read_link(link: RigLink) -> RigTable:
    source, open_line = source_of(Path(link.path), link.ends_open)
    return replace(table_of(source, link), open_line=open_line)


def table_of(source: Source, link: RigLink) -> RigTable:
    if not link.headers:
        raise NeedsALook(tr("The file has its first results."))
    options = options_of(link)
    if max(options.tables or [0]) >= len(source.tables):
        raise NeedsALook(tr("The file no longer has the same tables."))
    imported = read_tables(source, options, link.joins_tables)
    if isinstance(imported.doubt, Doubt):
        raise NeedsALook(imported.doubt.question)
    if imported.doubt:
        raise NeedsALook(as_sentence(imported.doubt.args[0]))
    if not set(link.headers) <= set(_headers(imported)):
        raise NeedsALook(tr("The columns of the file have changed."))
    if fresh := [text for key, text in _warnings(imported).items() if key not in link.warnings]:
        raise NeedsALook(joined(fresh))
    series = _series_of(link, imported)
    if series is None and _SERIES_ABSENT not in link.warnings:
        raise NeedsALook(tr("The file no longer has the series “{series}”.", series=link.series))
    if series and (series.unit, series.quantity) != (link.unit, link.quantity):
        raise NeedsALook(tr("The file now gives “{label}”.", label=series.stress_label))
    rows = rows_by_series(imported)
    return RigTable(rows.pop(link.series, ()), other_series=rows, skipped=_skipped(imported))
