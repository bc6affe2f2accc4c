"""The container of an xls workbook ([MS-CFB])."""

import struct
from collections.abc import Callable, Sequence

from fatigue_core.tables.workbooks.worksheet import Malformed

SIGNATURE = b"\xd0\xcf\x11\xe0"
# Sector numbers from here on mark the end of a chain, or a sector that is not in use.
_SPECIAL = 0xFFFFFFFA
_SMALL_SECTOR, _SMALL_STREAM, _ENTRY = 64, 4096, 128


class CompoundFile:
    def __init__(self, content: bytes) -> None:
        self._content, self._size = content, 1 << min(struct.unpack_from("<H", content, 30)[0], 12)
        if self._size not in (512, 4096):
            raise Malformed
        directory, _, _, self._small_table, _, more = struct.unpack_from("<6I", content, 48)
        table_sectors, needed = list(_numbers(content[76:512])), len(content) // self._size**2 * 4 + 8
        while more < _SPECIAL and len(table_sectors) < needed:
            *listed, more = _numbers(self._sector(more))
            table_sectors += listed
        self._table = _numbers(b"".join(self._sector(each) for each in table_sectors[:needed] if each < _SPECIAL))
        entries = _chain(directory, self._table, self._sector)
        # The first sector and the length of each, by name.
        self._streams: dict[str, tuple[int, int]] = {}
        self._root = struct.unpack_from("<I", entries, 116)[0]
        for start in range(0, len(entries) - _ENTRY + 1, _ENTRY):
            name = entries[start : start + 64].decode("utf-16-le", "replace").partition("\0")[0]
            self._streams.setdefault(name.lower(), struct.unpack_from("<2I", entries, start + 116))

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._streams

    def _sector(self, number: int) -> bytes:
        return self._content[(number + 1) * self._size : (number + 2) * self._size]

    def read(self, name: str) -> bytes:
        first, length = self._streams[name.lower()]
        if length >= _SMALL_STREAM:
            return _chain(first, self._table, self._sector)[:length]
        small = _chain(self._root, self._table, self._sector)
        table = _numbers(_chain(self._small_table, self._table, self._sector))
        return _chain(first, table, lambda at: small[at * _SMALL_SECTOR : (at + 1) * _SMALL_SECTOR])[:length]


def _numbers(content: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(content) // 4}I", content)


def _chain(number: int, table: Sequence[int], sector: Callable[[int], bytes]) -> bytes:
    parts: dict[int, bytes] = {}
    while number < _SPECIAL:
        if number in parts:
            raise Malformed
        parts[number], number = sector(number), table[number]
    return b"".join(parts.values())
