"""What is said of a fracture photograph, on screen and in the report."""

from fatigue_core.data.messages import joined, tr
from fatigue_core.data.pictures import FEATURES, Picture
from fatigue_core.data.report_settings import SECTIONS
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.units import with_unit
from fatigue_core.presentation.blocks import Block, Heading, Paragraph, Photograph, Photographs

_DOT = " · "


def specimen_line(series: Series, row: int) -> str:
    """ID, stress, life and origin."""
    specimen = series.specimens[row]
    stress, cycles = specimen.shown("stress"), specimen.shown("cycles")
    life = cycles and tr("{cycles} cycles", cycles=cycles)
    if specimen.runout:
        life = tr("run-out at {cycles} cycles", cycles=cycles) if cycles else tr("run-out")
    parts = [
        series.id_of(row),
        stress and with_unit(stress, series.unit),
        life,
        specimen.origin and tr("origin: {origin}", origin=specimen.origin),
        tr("excluded") if specimen.excluded else "",
    ]
    return joined(parts, _DOT)


def size_text(specimen: Specimen, picture: Picture, feature: str) -> str:
    """The measured size, and the table's if that is another. Empty without an outline."""
    size, listed = picture.size_of(feature), specimen.shown(feature)
    if size is None:
        return ""
    if size == specimen.value(feature):
        return tr("{size:brief} µm", size=size)
    if listed:
        return tr("{size:brief} µm (the table has {listed})", size=size, listed=listed)
    return tr("{size:brief} µm (not in the table)", size=size)


def _caption(specimen: Specimen, picture: Picture) -> str:
    sizes = [
        tr("{feature} {size}", feature=title, size=size)
        for feature, title in FEATURES.items()
        if (size := size_text(specimen, picture, feature))
    ]
    measured = tr("√area: {sizes}", sizes=joined(sizes, _DOT)) if sizes else ""
    return joined([measured, picture.name], "\n")


def photograph_section(series: Series) -> list[Block]:
    every = [
        Photograph(picture, specimen_line(series, row), _caption(specimen, picture))
        for row, specimen in enumerate(series.specimens)
        for picture in specimen.pictures
    ]
    if not every:
        return []
    blocks: list[Block] = [Heading(SECTIONS["photographs"])]
    if any(each.picture.outlines for each in every):
        method = tr(
            "√area is the square root of the area within an outline, on the scale that is marked in its picture."
        )
        blocks.append(Paragraph(method, small=True, keep_with_next=True))
    return [*blocks, *(Photographs(tuple(every[first : first + 2])) for first in range(0, len(every), 2))]
