"""Changes to a specimen's pictures, and what they do to its sizes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from fatigue_core.data.formatting import exact
from fatigue_core.data.log import OUTLINES, PICTURE, SCALE
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.pictures import MOST_PICTURES, Outline, Picture, Scale
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.project.pictures.entries import filled_in, pictures_in
from fatigue_core.project.project import Project

# A smaller outline is a slip of the hand, or too coarse to measure: one pixel is then a fifth of the size.
_LEAST_AREA = 25
_SHORTEST_BAR = 10
_SECTION = "photographs"


def with_specimen(series: Series, row: int, specimen: Specimen) -> Series:
    return replace(series, specimens=(*series.specimens[:row], specimen, *series.specimens[row + 1 :]))


def check_room(project: Project, added: int) -> None:
    if added + sum(1 for _ in pictures_in(project)) > MOST_PICTURES:
        raise InputError(
            tr("A project holds {most} pictures at most. Remove some, or start another project.", most=MOST_PICTURES)
        )


def with_pictures(project: Project, series: Series, added: Mapping[int, Sequence[Picture]]) -> Project:
    """`added` is by row. A picture that its specimen has already keeps its scale and outlines."""
    specimens = list(series.specimens)
    for row, pictures in added.items():
        kept = {each.digest: each for each in specimens[row].pictures}
        for each in pictures:
            kept.setdefault(each.digest, each)
        specimens[row] = replace(specimens[row], pictures=tuple(kept.values()))
    sections = project.report.sections
    if _SECTION not in sections and not any(pictures_in(project)):
        # Without pictures, nobody has decided against printing them.
        project = replace(project, report=replace(project.report, sections=(*sections, _SECTION)))
    copies = {each.digest: each.print_copy for pictures in added.values() for each in pictures}
    grown = project.with_series(replace(series, specimens=tuple(specimens)))
    return filled_in(grown, lambda digest: copies.get(digest, b""))


def without_picture(specimen: Specimen, at: int) -> Specimen:
    """The sizes that were measured on it stay."""
    return replace(specimen, pictures=specimen.pictures[:at] + specimen.pictures[at + 1 :])


def with_scale(specimen: Specimen, at: int, scale: Scale) -> Specimen:
    """The sizes that came from this picture follow. Those that were typed, or measured on another, stay."""
    if scale.pixels < _SHORTEST_BAR:
        raise InputError(tr("That line is too short for a scale. Drag from one end of the scale bar to the other."))
    before, after = specimen.pictures[at], replace(specimen.pictures[at], scale=scale)
    taken = [each.feature for each in before.outlines if is_in_table(specimen, before, each.feature)]
    return _put(specimen, at, after, taken)


def with_outline(specimen: Specimen, at: int, outline: Outline) -> Specimen:
    """Its √area goes into the feature's column."""
    picture = specimen.pictures[at]
    if picture.scale is None:
        raise InputError(tr("This picture has no scale yet. Set it first."))
    if outline.area < _LEAST_AREA:
        raise InputError(tr("That outline is too small to measure. Draw it again, or use a closer picture."))
    return _put(specimen, at, picture.with_outline(outline.feature, outline), [outline.feature])


def without_outline(specimen: Specimen, at: int, feature: str) -> Specimen:
    """An outline is removed because it is wrong, so a size that came from it goes too."""
    picture = specimen.pictures[at]
    taken = [feature] if is_in_table(specimen, picture, feature) else []
    return _put(specimen, at, picture.with_outline(feature, None), taken)


def is_in_table(specimen: Specimen, picture: Picture, feature: str) -> bool:
    size = picture.size_of(feature)
    return size is not None and size == specimen.value(feature)


def _put(specimen: Specimen, at: int, picture: Picture, taken: Sequence[str]) -> Specimen:
    for feature in taken:
        size = picture.size_of(feature)
        specimen = specimen.with_text(feature, "" if size is None else exact(size))
    return replace(specimen, pictures=(*specimen.pictures[:at], picture, *specimen.pictures[at + 1 :]))


def scales_for(picture: Picture, project: Project) -> list[Scale]:
    """The scales of the pictures with the same pixel size, each once. Whether one fits, only the user can see."""
    alike = (each for each in pictures_in(project) if (each.width, each.height) == (picture.width, picture.height))
    return list(dict.fromkeys(each.scale for each in alike if each.scale))


def picture_changes(before: Sequence[Picture], after: Sequence[Picture]) -> Iterator[tuple[str, str, str]]:
    """For the log: what, its old and its new value."""
    old, new = ({each.digest: each for each in side} for side in (before, after))
    for digest in old | new:
        was, now = old.get(digest), new.get(digest)
        if not (was and now):
            yield PICTURE, was.name if was else "", now.name if now else ""
            continue
        if was.scale != now.scale:
            yield SCALE, _scale_text(was), _scale_text(now)
        for feature, title in OUTLINES.items():
            if was.outline_of(feature) != now.outline_of(feature):
                yield title, _size_text(was, feature), _size_text(now, feature)


def _scale_text(picture: Picture) -> str:
    return joined([picture.name, picture.scale.description], ": ") if picture.scale else ""


def _size_text(picture: Picture, feature: str) -> str:
    size = picture.size_of(feature)
    return "" if size is None else joined([picture.name, tr("{size:brief} µm", size=size)], ": ")
