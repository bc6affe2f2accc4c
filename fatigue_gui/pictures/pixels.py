"""Turns a decoded image of any depth into 8-bit pixels, and makes it smaller.

Qt holds the interpreter lock while it converts or scales, so it is only ever given a band or a small image.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter

from fatigue_gui.jobs.worker import checkpoint

# Rows, columns, and one channel for grey or three for colour.
Pixels = NDArray[np.uint8]
_Format = QImage.Format
_BAND_PIXELS = 500_000
# The share of the pixels that may turn pure black, and pure white.
_CLIPPED = 0.001
_FLOATING = (_Format.Format_RGBX32FPx4, _Format.Format_RGBA32FPx4, _Format.Format_RGBA32FPx4_Premultiplied)


def _samples(image: QImage, kind: type, channels: int) -> NDArray[Any]:
    """A view, which lasts as long as the image."""
    rows: NDArray[Any] = np.frombuffer(image.constBits(), kind).reshape(image.height(), -1)
    return rows[:, : image.width() * channels].reshape(image.height(), image.width(), channels)


def _bands(height: int, width: int) -> Iterator[slice]:
    step = _BAND_PIXELS // width + 1
    for top in range(0, height, step):
        checkpoint(None)
        yield slice(top, min(top + step, height))


def visible_pixels(image: QImage, is_signed: bool = False, is_negative: bool = False) -> Pixels:
    if image.format() == _Format.Format_Grayscale8:
        return _samples(image, np.uint8, 1).copy()
    if image.format() == _Format.Format_Grayscale16:
        pixels = _stretched(_samples(image, np.int16 if is_signed else np.uint16, 1))
        return 255 - pixels if is_negative else pixels
    if image.format() in _FLOATING:
        pixels = _stretched(_samples(image, np.float32, 4)[..., :3])
    elif image.depth() == 64 and "FP" not in image.format().name:
        pixels = _stretched(_samples(image, np.uint16, 4)[..., :3])
    else:
        pixels = _on_white(image)
    is_grey = all((pixels[rows] == pixels[rows, :, :1]).all() for rows in _bands(*pixels.shape[:2]))
    return pixels[..., :1].copy() if is_grey else pixels


def _on_white(image: QImage) -> Pixels:
    pixels = np.empty((image.height(), image.width(), 3), np.uint8)
    for rows in _bands(image.height(), image.width()):
        part = image.copy(0, rows.start, image.width(), rows.stop - rows.start)
        part.setDevicePixelRatio(1)
        if part.hasAlphaChannel():
            ground = QImage(part.size(), _Format.Format_RGB32)
            ground.fill(Qt.GlobalColor.white)
            with QPainter(ground) as painter:
                painter.drawImage(0, 0, part)
            part = ground
        part = part.convertToFormat(_Format.Format_RGB888)
        pixels[rows] = _samples(part, np.uint8, 3)
    return pixels


def _stretched(samples: NDArray[Any]) -> Pixels:
    """A detector often fills only 10 or 12 of the 16 bits, which would show as black."""
    height, width, _ = samples.shape
    step = int((height * width / _BAND_PIXELS) ** 0.5) + 1
    values = samples[::step, ::step].astype(np.float32).ravel()
    values = values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if values.size else (0, 0)
    # A microscope's data bar is pure black and white, whatever the range of the picture above it.
    inner = values[(values > low) & (values < high)]
    if inner.size > values.size / 10 and np.ptp(ends := np.quantile(inner, [_CLIPPED, 1 - _CLIPPED])) > 0:
        low, high = ends
    pixels = np.empty(samples.shape, np.uint8)
    gain = 255 / (float(high) - float(low) or 1)
    with np.errstate(all="ignore"):
        for rows in _bands(height, width):
            band = (samples[rows].astype(np.float32) - np.float32(low)) * np.float32(gain) + np.float32(0.5)
            pixels[rows] = np.fmin(np.fmax(band, 0), 255)
    return pixels


def halvings(pixels: Pixels, side: int) -> Iterator[Pixels]:
    """The pixels, then at half the size again and again, while the longer side stays at `side` or more."""
    yield pixels
    while max(pixels.shape[:2]) >= 2 * side and min(pixels.shape[:2]) > 1:
        height, width = pixels.shape[0] // 2, pixels.shape[1] // 2
        half = np.empty((height, width, pixels.shape[2]), np.uint8)
        for rows in _bands(height, 4 * width):
            band = pixels[2 * rows.start : 2 * rows.stop, : 2 * width]
            pairs = band[::2].astype(np.uint16) + band[1::2]
            half[rows] = (pairs[:, ::2] + pairs[:, 1::2] + 2) >> 2
        yield (pixels := half)


def image_of(pixels: Pixels) -> QImage:
    height, width, channels = pixels.shape
    image = QImage(width, height, _Format.Format_Grayscale8 if channels == 1 else _Format.Format_RGB888)
    rows = np.frombuffer(image.bits(), np.uint8).reshape(height, -1)
    rows[:, : width * channels] = pixels.reshape(height, -1)
    return image
