"""The Help menu."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QMessageBox, QWidget

from fatigue_core.version import __version__
from fatigue_gui.error_log import log_file

_KEYS = {
    "A specimen": "stress, Tab, cycles, Enter",
    "With its origin": "stress, Tab, cycles, Tab, origin, Enter",
    "Numbers": "2500000, 2 500 000, 2.5e6, 2,5e6, 2.5M, 850k",
    "A run-out": "&gt;1e7, or Space on its tick box",
    "Correct a cell": "type over it, or F2",
    "Exclude a specimen": "Ctrl+D, or untick it",
    "Sort": "click a heading; a third click restores the test order",
    "Next part of the window": "F6",
    "Zoom and pan": "wheel and drag; a double click resets",
    "Report, curves": "Ctrl+R, Ctrl+E",
}


def show_keys(parent: QWidget) -> None:
    rows = "".join(f"<tr><td><b>{what}</b></td><td>{how}</td></tr>" for what, how in _KEYS.items())
    QMessageBox.about(parent, "Typing and shortcuts", f'<table cellpadding="3" style="white-space:pre">{rows}</table>')


def show_about(parent: QWidget) -> None:
    text = (
        f"<b>Gigacycle {__version__}</b><p>Probabilistic S-N curves for fatigue labs.</p>"
        "<p>Built on Qt for Python, pyqtgraph, NumPy, SciPy and pandas, with the DejaVu fonts.</p>"
    )
    QMessageBox.about(parent, "About Gigacycle", text)


def open_log_folder() -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(log_file().parent))
