"""Flows a document's blocks onto pages, and paints them on anything: PDF, printer or preview.

Lengths are in pixels at 96 to the inch.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from fatigue_core.data.language import speaking
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.presentation.blocks import (
    Block,
    EndMark,
    Facts,
    Formula,
    FrontPage,
    Grid,
    Heading,
    Laboratory,
    Paragraph,
    Photographs,
    Pictures,
    Printout,
    Signatures,
    Title,
)
from fatigue_gui.export.drawing import paint_figure
from fatigue_gui.export.formula import set_formula
from fatigue_gui.export.photographs import photograph_strips
from fatigue_gui.export.strips import Strip, draw_strips, notice_strips, side_by_side, space, text_strips
from fatigue_gui.export.tables import fact_strips, grid_strips
from fatigue_gui.export.type import BODY, SMALL, Type, rule
from fatigue_gui.jobs.worker import checkpoint
from fatigue_gui.theme import LIGHT

PAPERS = {"A4": QPageSize.PageSizeId.A4, "Letter": QPageSize.PageSizeId.Letter}
_LEFT, _RIGHT, _TOP, _BOTTOM = 72.0, 60.0, 52.0, 72.0
_FRONT_PICTURE = (250.0, 470.0)
_LOGO = QSizeF(190, 56)


@dataclass(frozen=True, eq=False)
class Pages:
    printout: Printout
    paper: QPageSize
    pages: list[list[Strip]]

    @classmethod
    def of(cls, printout: Printout, paper: str = "A4") -> "Pages":
        page_size = QPageSize(PAPERS.get(paper, PAPERS["A4"]))
        size = _size(page_size)
        width, height = size.width() - _LEFT - _RIGHT, size.height() - _TOP - _BOTTOM
        with speaking(printout.language):
            strips = [strip for block in printout.blocks for strip in _strips(block, width, height)]
        return cls(printout, page_size, _paginate(strips, height))

    @property
    def size(self) -> QSizeF:
        return _size(self.paper)

    def paint(self, painter: QPainter, number: int) -> None:
        with speaking(self.printout.language):
            self._paint(painter, number)

    def _paint(self, painter: QPainter, number: int) -> None:
        width = self.size.width() - _LEFT - _RIGHT
        painter.save()
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        painter.translate(_LEFT, _TOP)
        draw_strips(painter, self.pages[number])
        foot = self.size.height() - _TOP - _BOTTOM + 12
        rule(painter, foot, width)
        SMALL.draw(painter, [SMALL.elided(self.printout.footer, width - 100)], 0, foot + 4)
        SMALL.draw(
            painter,
            [tr("Page {number} of {total}", number=number + 1, total=len(self.pages))],
            width,
            foot + 4,
            to_right=True,
        )
        painter.restore()

    def print_on(self, device: QPagedPaintDevice, numbers: Sequence[int] = ()) -> None:
        """A page of another size is scaled to fit."""
        painter = QPainter()
        if not painter.begin(device):
            raise InputError(tr("The printer did not take the report. Check it, or save a PDF and print that."))
        try:
            scale = min(device.width() / self.size.width(), device.height() / self.size.height())
            painter.scale(scale, scale)
            for place, number in enumerate(numbers or range(len(self.pages))):
                checkpoint(place / len(self.pages))
                if place:
                    device.newPage()
                self.paint(painter, number)
        finally:
            painter.end()

    def pdf(self) -> bytes:
        with pdf_writer(self.paper, self.printout.title) as (writer, buffer):
            self.print_on(writer)
        return bytes(buffer.data().data())


@contextmanager
def pdf_writer(paper: QPageSize, title: str) -> Iterator[tuple[QPdfWriter, QBuffer]]:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator("Gigacycle")
    writer.setResolution(96)
    writer.setPageLayout(QPageLayout(paper, QPageLayout.Orientation.Portrait, QMarginsF()))
    yield writer, buffer


def _size(paper: QPageSize) -> QSizeF:
    return QSizeF(paper.sizePixels(96))


def _paginate(strips: list[Strip], height: float) -> list[list[Strip]]:
    groups: list[list[Strip]] = [[]]
    for strip in strips:
        groups[-1].append(strip)
        if not strip.keep_with_next:
            groups.append([])
    pages: list[list[Strip]] = []
    room = 0.0
    # What is too tall to stay together is let go of.
    groups = [
        part
        for group in groups
        for part in ([group] if sum(each.height for each in group) < 0.9 * height else [[each] for each in group])
    ]
    for group in filter(None, groups):
        needed = sum(strip.height for strip in group)
        if needed > room or group[0].starts_page:
            pages.append([group[0].repeat] if group[0].repeat else [])
            room = height - sum(strip.height for strip in pages[-1])
        pages[-1] += group
        room -= needed
    return pages


def _strips(block: Block, width: float, height: float) -> list[Strip]:
    match block:
        case FrontPage(blocks):
            return _front_page(blocks, width, height)
        case Laboratory():
            return _letterhead(block, width)
        case Title(text, subtitle):
            title = text_strips(text, Type(21 if len(text) < 60 else 15, bold=True), width)
            return [*title, *text_strips(subtitle, Type(11, colour=LIGHT.muted), width), space(6)]
        case Heading(text):
            return [
                space(12, keep=True),
                *text_strips(text, Type(13, True, LIGHT.accent), width, keep=True),
                space(2, keep=True),
            ]
        case Paragraph(text, small, keep):
            return [space(4, keep=True), *text_strips(text, SMALL if small else BODY, width, keep), space(3, keep)]
        case Formula(lines):
            return [_formula(line) for line in lines]
        case Pictures():
            return _pictures(
                block, width, 400 if block.figures[0][0].is_wide else 300 if len(block.figures) == 1 else 244
            )
        case Photographs():
            return photograph_strips(block, width)
        case Notice():
            return notice_strips(block, width)
        case Facts():
            return fact_strips(block, width)
        case Grid():
            return grid_strips(block, width)
        case Signatures(people):
            left, right = (_signature(role, name, width / 2 - 20) for role, name in people)
            return [replace(side_by_side(left, right, width / 2 + 20), keep_with_next=True)]
        case EndMark(text):
            mark = f"—  {text}  —"
            return [Strip(34, lambda painter: SMALL.draw(painter, [mark], (width - SMALL.width(mark)) / 2, 18))]


def _front_page(blocks: Sequence[Block], width: float, height: float) -> list[Strip]:
    def strips(picture_height: float) -> list[Strip]:
        return [
            strip
            for block in blocks
            for strip in (
                _pictures(block, width, picture_height)
                if isinstance(block, Pictures)
                else _strips(block, width, height)
            )
        ]

    room = height - sum(strip.height for strip in strips(0)) - 1
    start = Strip(0, lambda _: None, keep_with_next=True, starts_page=True)
    return [start, *strips(min(max(room, _FRONT_PICTURE[0]), _FRONT_PICTURE[1]))]


def _letterhead(laboratory: Laboratory, width: float) -> list[Strip]:
    logo = QImage.fromData(laboratory.logo)
    size = QSizeF() if logo.isNull() else QSizeF(logo.size()).scaled(_LOGO, Qt.AspectRatioMode.KeepAspectRatio)
    room = width - max(size.width(), 0) - 20
    lines = text_strips(laboratory.name, Type(14, True, LIGHT.accent), room) if laboratory.name else []
    lines += text_strips(laboratory.address, SMALL, room) if laboratory.address else []
    picture = (
        []
        if logo.isNull()
        else [Strip(size.height(), lambda painter: painter.drawImage(QRectF(QPointF(), size), logo))]
    )
    if not (lines or picture):
        return []
    return [
        side_by_side(lines, picture, width - size.width()),
        Strip(16, lambda painter: rule(painter, 6, width, LIGHT.accent)),
    ]


def _formula(line: str) -> Strip:
    box = set_formula(line)
    return Strip(box.above + box.below + 8, lambda painter: box.draw(painter, 18, box.above + 4), keep_with_next=True)


def _pictures(block: Pictures, width: float, height: float) -> list[Strip]:
    each = (width - 16) / 2 if len(block.figures) > 1 else width
    left, *right = (
        [
            space(8),
            Strip(height, partial(paint_figure, figure, QSizeF(each, height))),
            *text_strips(caption, SMALL, each),
            space(2),
        ]
        for figure, caption in block.figures
    )
    return [side_by_side(left, right[0] if right else [], each + 16)]


def _signature(role: str, name: str, width: float) -> list[Strip]:
    line = Strip(54, lambda painter: rule(painter, 50, width, LIGHT.text))
    return [
        line,
        *text_strips(f"{role}: {name}" if name else role, BODY, width),
        *text_strips(tr("Date, signature"), SMALL, width),
    ]
