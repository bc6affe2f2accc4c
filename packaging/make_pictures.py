"""Takes the manual's pictures from the real window and report. Run it under a display of 1280 × 720 or more."""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QApplication, QWidget

from fatigue_core.data.report_settings import ReportSettings
from fatigue_core.data.series import AUTOMATIC, Analysis
from fatigue_core.presentation.blocks import Laboratory
from fatigue_core.presentation.report import Contents, build_report
from fatigue_core.project.storage import load_project
from fatigue_gui.dialogs.model_chooser import ModelChooser
from fatigue_gui.export.pages import Pages
from fatigue_gui.main_window import MainWindow
from fatigue_resources import STEEL_EXAMPLE

ROOT = Path(__file__).resolve().parents[1]
_FOLDER = ROOT / "docs" / "pictures"


def _save(image: QImage, name: str) -> None:
    if not image.save(str(_FOLDER / f"{name}.png")):
        sys.exit(f"{name}.png could not be written.")


def _take(window: MainWindow, shown: QWidget, name: str) -> None:
    for _ in range(2):
        loop = QEventLoop()
        QTimer.singleShot(300, loop.quit)
        loop.exec()
        while window.fits.is_busy:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    _save(shown.grab().toImage(), name)


def main(scratch: Path) -> None:
    window = MainWindow(QSettings(str(scratch / "settings.ini"), QSettings.Format.IniFormat), scratch)
    window.showNormal()
    window.resize(1280, 720)
    _take(window, window, "empty")
    project = load_project(STEEL_EXAMPLE.path)
    project = project.with_series(replace(project.series[0], analysis=Analysis(AUTOMATIC)))
    window.document.load(project, None)
    _take(window, window, "window")
    evaluation = window.fits.current(window.document.series)
    assert evaluation is not None
    project = replace(project, report=ReportSettings({"number": "Example 1"}))
    pages = Pages.of(build_report(Contents([evaluation]), project, Laboratory("Your laboratory", "Its address")))
    image = QImage(pages.size.toSize(), QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        pages.paint(painter, 0)
    _save(image, "report")
    dialog = ModelChooser(window, window.document.series)
    dialog.show()
    while dialog.task.is_busy:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    _take(window, dialog, "chooser")
    dialog.reject()
    window.close()


if __name__ == "__main__":
    application = QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
