"""Pictures in the project file. Their records stand with the specimens, and their print copies at the end."""

import re
import string
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from fatigue_core.data.pictures import FEATURES, LENGTH_RANGE, LONGEST_SIDE, MOST_CORNERS, Outline, Picture, Scale
from fatigue_core.data.specimens import Specimen
from fatigue_core.project.project import Project

COPIES = "print_copies"
DIGEST = re.compile(r"[0-9a-f]{64}")
_CORNER = r"-?\d{1,6}(?:\.\d{1,6})?,-?\d{1,6}(?:\.\d{1,6})?"
_PATH = re.compile(rf"{_CORNER}(?: {_CORNER}){{2,{MOST_CORNERS - 1}}}", re.ASCII)
_BASE64 = (string.ascii_letters + string.digits + "+/=").encode()


def pictures_in(project: Project) -> Iterator[Picture]:
    return (picture for series in project.series for specimen in series.specimens for picture in specimen.pictures)


def picture_entry(picture: Picture) -> dict[str, Any]:
    entry: dict[str, Any] = {"sha256": picture.digest, "name": picture.name, "size": [picture.width, picture.height]}
    if scale := picture.scale:
        entry["scale"] = [*scale.start, *scale.end, scale.length]
    return entry | {each.feature: each.path for each in picture.outlines}


def picture_of(entry: object) -> Picture | None:
    """None if the entry is not sound."""
    match entry:
        case {"sha256": str(digest), "name": str(name), "size": [int(width), int(height)], **rest}:
            if not (DIGEST.fullmatch(digest) and 0 < min(width, height) <= max(width, height) <= LONGEST_SIDE):
                return None
            scale = _scale(rest["scale"]) if "scale" in rest else None
            outlines = tuple(
                Outline(feature, path)
                for feature in FEATURES
                if isinstance(path := rest.get(feature), str) and _PATH.fullmatch(path)
            )
            if len(rest) == len(outlines) + bool(scale):
                return Picture(digest, name, width, height, scale, outlines)
    return None


def _scale(entry: object) -> Scale | None:
    if not (isinstance(entry, list) and len(entry) == 5):
        return None
    if not all(type(each) in (int, float) and abs(each) <= LENGTH_RANGE[1] for each in entry):
        return None
    x0, y0, x1, y1, length = map(float, entry)
    scale = Scale((x0, y0), (x1, y1), length)
    return scale if scale.pixels >= 1 and length >= LENGTH_RANGE[0] else None


def with_print_copies(content: bytes, project: Project) -> bytes:
    """Adds them to a project's JSON. They are ready as they stand, and an encoder would take ten times as long."""
    copies = {each.digest: each.print_copy for each in pictures_in(project) if each.print_copy}
    if not copies:
        return content
    pieces = [content.rstrip().removesuffix(b"}").rstrip(), f',\n "{COPIES}": {{'.encode()]
    for digest, copy in copies.items():
        pieces += [f'\n  "{digest}": "'.encode(), copy, b'",']
    return b"".join([*pieces[:-1], b'"\n }\n}\n'])


def sound_copy(text: object) -> bytes:
    """Empty for a damaged one, which must not keep the results from opening."""
    copy = text.encode(errors="replace") if isinstance(text, str) else text
    return copy if isinstance(copy, bytes) and not copy.translate(None, _BASE64) else b""


def filled_in(project: Project, copy_of: Callable[[str], bytes]) -> Project:
    """With the print copies that it lacks, as far as `copy_of` finds them by their digest."""
    copies = {
        digest: copy_of(digest) for digest in {each.digest for each in pictures_in(project) if not each.print_copy}
    }
    if not any(copies.values()):
        return project

    def filled(specimen: Specimen) -> Specimen:
        pictures = tuple(replace(each, print_copy=each.print_copy or copies[each.digest]) for each in specimen.pictures)
        return replace(specimen, pictures=pictures) if pictures else specimen

    series = tuple(replace(each, specimens=tuple(map(filled, each.specimens))) for each in project.series)
    return replace(project, series=series)
