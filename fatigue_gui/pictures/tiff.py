"""What Qt does not heed in a TIFF file: further pages, signed samples, and white as zero at 16 bits."""

import struct
from contextlib import suppress
from dataclasses import dataclass

_WIDTH, _HEIGHT, _BITS, _PHOTOMETRIC, _SAMPLE_FORMAT = 256, 257, 258, 262, 339
_WHOLE_NUMBERS = {3: "H", 4: "I", 16: "Q"}
_MOST_PAGES, _MOST_TAGS = 1000, 500


@dataclass(frozen=True)
class TiffPage:
    """`content` is a file that begins with this page. `others` counts the further pages of its size."""

    content: bytes
    others: int = 0
    is_signed: bool = False
    is_negative: bool = False


def largest_page(content: bytes) -> TiffPage:
    """The first of the largest: a microscope may put a thumbnail before it. A damaged file is left to the decoder."""
    order, is_big = "<" if content.startswith(b"II") else ">", b"+" in content[2:4]
    counter, pointer, first = (order + "Q", order + "Q", 8) if is_big else (order + "H", order + "I", 4)
    step = struct.calcsize(pointer)
    # By the page's place in the file: each tag that is one whole number, with that number's place and format.
    pages: dict[int, dict[int, tuple[int, int, str]]] = {}
    with suppress(struct.error, OverflowError):
        (page,) = struct.unpack_from(pointer, content, first)
        while page and page not in pages and len(pages) < _MOST_PAGES:
            (count,) = struct.unpack_from(counter, content, page)
            place, tags = page + struct.calcsize(counter), {}
            for _ in range(min(count, _MOST_TAGS)):
                tag, kind, length = struct.unpack_from(f"{order}HH{pointer[1]}", content, place)
                if length == 1 and kind in _WHOLE_NUMBERS:
                    form, at = order + _WHOLE_NUMBERS[kind], place + 4 + step
                    tags[tag] = struct.unpack_from(form, content, at)[0], at, form
                place += 4 + 2 * step
            pages[page] = tags
            (page,) = struct.unpack_from(pointer, content, place)
    if not pages:
        return TiffPage(content)

    def value(page: int, tag: int) -> int:
        return pages[page][tag][0] if tag in pages[page] else -1

    areas = {page: value(page, _WIDTH) * value(page, _HEIGHT) for page in pages}
    page = max(areas, key=areas.__getitem__)
    is_deep = value(page, _BITS) == 16
    is_negative = is_deep and value(page, _PHOTOMETRIC) == 0
    if is_negative or page != next(iter(pages)):
        changed = bytearray(content)
        struct.pack_into(pointer, changed, first, page)
        if is_negative:
            _, at, form = pages[page][_PHOTOMETRIC]
            struct.pack_into(form, changed, at, 1)
        content = bytes(changed)
    others = list(areas.values()).count(areas[page]) - 1
    return TiffPage(content, others, is_deep and value(page, _SAMPLE_FORMAT) == 2, is_negative)
