"""Synthetic pictures of a fracture surface, with features of known size. None shows a real specimen."""

import struct

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage, QPainter

from fatigue_gui.theme import font

# As shares of the width: the common centre, each feature's radius, and the ends of the scale bar.
CENTRE = (0.5, 0.34)
RADII = {"defect_size": 0.03, "fga_size": 0.08, "fisheye_size": 0.27}
BAR = ((0.7, 0.725), (0.95, 0.725))
BAR_LENGTH = 100


def true_size(feature):
    return RADII[feature] * np.sqrt(np.pi) * BAR_LENGTH / (BAR[1][0] - BAR[0][0])


def surface(width=400, seed=0):
    """Grey values from 0 to 1, in the shape 4 : 3, over a data bar that says SYNTHETIC."""
    height, random = width * 3 // 4, np.random.default_rng(seed)
    y, x = np.mgrid[:height, :width] / width
    radius, angle = np.hypot(x - CENTRE[0], y - CENTRE[1]), np.arctan2(y - CENTRE[1], x - CENTRE[0])
    grain = random.normal(0, 1, (height // 4 + 1, width // 4 + 1)).repeat(4, 0).repeat(4, 1)[:height, :width]
    rays = np.interp(angle, np.linspace(-np.pi, np.pi, 240), random.normal(0, 0.04, 240))
    zones = [radius < each for each in RADII.values()]
    grey = np.select(zones, [0.15, 0.7 + 0.08 * grain, 0.4 + rays], 0.55 + rays + 0.08 * grain)
    grey = np.clip(grey + random.normal(0, 0.03, grey.shape), 0.05, 0.95)
    top = round(0.68 * width)
    bar = QImage(width, height - top, QImage.Format.Format_Grayscale8)
    bar.fill(Qt.GlobalColor.black)
    with QPainter(bar) as painter:
        painter.setPen(Qt.GlobalColor.white)
        painter.setFont(font(max(width // 40, 1)))
        painter.drawText(QPointF(0.02 * width, 0.045 * width), "SYNTHETIC")
        painter.drawText(QPointF(0.58 * width, 0.052 * width), f"{BAR_LENGTH} µm")
        left, length = round(BAR[0][0] * width), round((BAR[1][0] - BAR[0][0]) * width)
        painter.fillRect(left, round(0.042 * width), length, max(width // 160, 1), Qt.GlobalColor.white)
    grey[top:] = np.frombuffer(bar.constBits(), np.uint8).reshape(bar.height(), -1)[:, :width] / 255
    return grey


def twelve_bits(grey):
    """As a microscope writes them: 12 bits in 16, with the data bar's letters at full white."""
    return np.where(grey == 1, 65535, grey * 4095).astype(np.uint16)


def save(path, samples=None, seed=0):
    """By Qt, in the form that the suffix names."""
    samples = (255 * surface(seed=seed)).astype(np.uint8) if samples is None else samples
    forms = {(2, 1): "Grayscale8", (2, 2): "Grayscale16", (3, 1): "RGB888"}
    form, content = QImage.Format[f"Format_{forms[samples.ndim, samples.itemsize]}"], samples.tobytes()
    path.parent.mkdir(parents=True, exist_ok=True)
    assert QImage(content, samples.shape[1], len(samples), len(content) // len(samples), form).save(str(path))
    return path


def tiff(*pages, order="<", tags=()):
    """An uncompressed grey TIFF, written without Qt. `tags` replace the usual ones."""
    content = bytearray(struct.pack(f"{order}2sHI", b"II" if order == "<" else b"MM", 42, 0))
    link = 4
    for page in pages:
        entries = {256: page.shape[1], 257: len(page), 258: 8 * page.itemsize, 259: 1, 262: 1, 273: len(content)}
        entries |= {278: len(page), 279: page.nbytes, 339: "uif".index(page.dtype.kind) + 1} | dict(tags)
        content += page.astype(page.dtype.newbyteorder(order)).tobytes()
        struct.pack_into(f"{order}I", content, link, len(content))
        content += struct.pack(f"{order}H", len(entries))
        for tag, value in sorted(entries.items()):
            content += struct.pack(f"{order}HHII", tag, 4, 1, value)
        link = len(content)
        content += bytes(4)
    return bytes(content)
