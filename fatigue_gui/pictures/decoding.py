"""Reads PNG, JPEG and TIFF files, or says why not. All of it is meant for a worker thread."""

import base64
import binascii
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QByteArray, QIODevice, Qt, qInstallMessageHandler
from PySide6.QtGui import QImage, QImageReader, QImageWriter

from fatigue_core.data.files import read_bytes
from fatigue_core.data.messages import tr, trn
from fatigue_core.data.notices import InputError
from fatigue_core.data.pictures import LONGEST_SIDE, Picture
from fatigue_core.project.pictures.originals import LARGEST_PICTURE_MB, digest_of
from fatigue_gui.pictures.pixels import Pixels, halvings, image_of, visible_pixels
from fatigue_gui.pictures.tiff import TiffPage, largest_page

MOST_MEGAPIXELS = 64
# Half a page wide, this prints at 240 dots to the inch.
PRINT_SIDE = 800
# A hundred pictures must leave a project that can be mailed.
_COPY_BYTES = 75_000
_QUALITIES = (85, 70, 55, 40, 25, 12)
_MOST_DECODED_MB = 512
_SIGNATURES = {
    b"\x89PNG": "png",
    b"\xff\xd8\xff": "jpeg",
    **dict.fromkeys((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), "tiff"),
}
# What libjpeg says as it fills in for data that are not there. Stray bytes between the parts may be harmless.
_JPEG_LOSS = re.compile(r"premature end|bad \w+ code|instead of RST|Inconsistent progression", re.IGNORECASE)
_JPEG_DOUBT = re.compile(r"\d{2,} extraneous bytes")
_ONE_LISTENER = threading.Lock()


@dataclass(frozen=True)
class Reading:
    """`remark` is what the user should know of a picture that was taken."""

    picture: Picture
    original: bytes
    remark: str


def read_picture(path: Path) -> Reading:
    with suppress(OSError):
        if path.stat().st_size > LARGEST_PICTURE_MB * 2**20:
            raise InputError(
                tr(
                    "{file} is larger than {size} MB. Save a smaller copy of it.",
                    file=path.name,
                    size=LARGEST_PICTURE_MB,
                )
            )
    content = read_bytes(path, LARGEST_PICTURE_MB)
    pixels, remark = decoded(content, path.name)
    height, width, _ = pixels.shape
    picture = Picture(digest_of(content), path.name, width, height, print_copy=_print_copy(pixels))
    return Reading(picture, content, remark)


def decoded(content: bytes, name: str) -> tuple[Pixels, str]:
    """Upright and visible, with a remark. The kind of file is told by its content, whatever its name."""
    form = next((form for start, form in _SIGNATURES.items() if content.startswith(start)), None)
    if not content:
        raise InputError(tr("{file} is empty. Copy it from the microscope or camera again.", file=name))
    if form is None:
        raise InputError(tr("{file} is no PNG, JPEG or TIFF picture. Save it as one of these.", file=name))
    page = largest_page(content) if form == "tiff" else TiffPage(content)
    with _reader(page.content, form) as reader:
        width, height = reader.size().width(), reader.size().height()
        if width * height > MOST_MEGAPIXELS * 10**6 or max(width, height) > LONGEST_SIDE:
            raise InputError(
                tr(
                    "{file} has {width} × {height} pixels. Crop or reduce it to {most} million pixels, with no side "
                    "over {side}.",
                    file=name,
                    width=width,
                    height=height,
                    most=MOST_MEGAPIXELS,
                    side=LONGEST_SIDE,
                )
            )
        with _complaints(form == "jpeg") as complaints:
            image = reader.read()
    if image.isNull() or any(map(_JPEG_LOSS.search, complaints)):
        raise InputError(
            tr(
                "{file} is damaged or cut off, or of a rare kind. Copy it again, or save it as an 8- or 16-bit PNG.",
                file=name,
            )
        )
    remark = ""
    if any(map(_JPEG_DOUBT.search, complaints)):
        remark = tr("{file} holds stray data, and may be damaged. Look at it before you measure.", file=name)
    elif page.others:
        remark = trn(
            "Only the first page of {file} is shown. Save its {count} other page as a file of its own to add it.",
            "Only the first page of {file} is shown. Save its {count} other pages as files of their own to add them.",
            page.others,
            file=name,
        )
    return visible_pixels(image, page.is_signed, page.is_negative), remark


@contextmanager
def _reader(content: bytes, form: str) -> Iterator[QImageReader]:
    buffer = QBuffer()
    buffer.setData(QByteArray(content))
    buffer.open(QIODevice.OpenModeFlag.ReadOnly)
    QImageReader.setAllocationLimit(_MOST_DECODED_MB)
    reader = QImageReader(buffer, form.encode())
    reader.setAutoDetectImageFormat(False)
    reader.setAutoTransform(True)
    try:
        yield reader
    finally:
        # Its decoder must be gone before the buffer is.
        reader.setFileName("")


@contextmanager
def _complaints(wanted: bool) -> Iterator[list[str]]:
    """Qt returns a damaged JPEG as if it were whole, and tells of the damage only in its log."""
    heard: list[str] = []
    if not wanted:
        yield heard
        return
    thread = threading.get_ident()
    with _ONE_LISTENER:
        before = qInstallMessageHandler(
            lambda _kind, _context, text: heard.append(text) if threading.get_ident() == thread else None
        )
        try:
            yield heard
        finally:
            qInstallMessageHandler(before)


def _print_copy(pixels: Pixels) -> bytes:
    *_, small = halvings(pixels, PRINT_SIDE)
    image = image_of(small)
    if (longest := max(image.width(), image.height())) > PRINT_SIDE:
        width, height = (max(round(side * PRINT_SIDE / longest), 1) for side in (image.width(), image.height()))
        smooth = image.scaled(width, height, mode=Qt.TransformationMode.SmoothTransformation)
        image = smooth.convertToFormat(image.format())
    for quality in _QUALITIES:
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QImageWriter(buffer, b"jpeg")
        writer.setQuality(quality)
        writer.setOptimizedWrite(True)
        writer.write(image)
        del writer
        if buffer.size() <= _COPY_BYTES:
            break
    return base64.b64encode(buffer.data().data())


def print_image(picture: Picture) -> QImage:
    """A null image if the print copy is lost or damaged."""
    with suppress(binascii.Error), _reader(base64.b64decode(picture.print_copy), "jpeg") as reader:
        if 0 < max(reader.size().width(), reader.size().height()) <= 2 * PRINT_SIDE:
            return reader.read()
    return QImage()
