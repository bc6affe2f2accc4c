"""The laboratory's own details and paper size, which belong to this PC and not to a project."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtGui import QImageReader

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.presentation.blocks import Laboratory
from fatigue_gui.export.pictures import png

_LONGEST_SIDE = 900


def remembered_laboratory(settings: QSettings) -> Laboratory:
    logo = settings.value("laboratory/logo")
    name, address = (str(settings.value(f"laboratory/{key}") or "") for key in ("name", "address"))
    return Laboratory(name, address, bytes(logo.data()) if isinstance(logo, QByteArray) else b"")


def remembered_paper(settings: QSettings) -> str:
    return str(settings.value("paper") or "A4")


def remember(settings: QSettings, laboratory: Laboratory, paper: str) -> None:
    settings.setValue("laboratory/name", laboratory.name)
    settings.setValue("laboratory/address", laboratory.address)
    settings.setValue("laboratory/logo", QByteArray(laboratory.logo))
    settings.setValue("paper", paper)


def read_logo(path: Path) -> bytes:
    """A copy at the size that print needs, so that the file may move."""
    reader = QImageReader(str(path))
    reader.setAutoTransform(True)
    size = reader.size()
    if size.isValid() and (max(size.width(), size.height()) > _LONGEST_SIDE or path.suffix.lower() == ".svg"):
        reader.setScaledSize(size.scaled(_LONGEST_SIDE, _LONGEST_SIDE, Qt.AspectRatioMode.KeepAspectRatio))
    image = reader.read()
    if image.isNull():
        raise InputError(tr("{file} is no picture that can be read. Give a PNG, JPEG or SVG file.", file=path.name))
    return png(image)
