"""Run as a process of its own, on the system's platform: prints each widget with a wrong font or a clipped text."""

import sys
from pathlib import Path

from PySide6.QtCore import QPoint, QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QHeaderView,
    QLabel,
    QMenuBar,
    QMessageBox,
    QSizePolicy,
    QToolTip,
)

from fatigue_gui.main_window import MainWindow
from fatigue_gui.theme import apply_theme, font
from fatigue_gui.widgets import ChoiceBox, EntryBox
from fatigue_resources import EXAMPLES


def clipped(widget):
    if isinstance(widget, QHeaderView):
        shown = (at for at in range(widget.count()) if not widget.isSectionHidden(at))
        titles = {
            at: max(str(widget.model().headerData(at, widget.orientation()) or "").split("\n"), key=len) for at in shown
        }
        room = widget.sectionSize if widget.orientation() == Qt.Orientation.Horizontal else lambda _: widget.width()
        return any(widget.fontMetrics().size(0, title).width() > room(at) for at, title in titles.items())
    if isinstance(widget, ChoiceBox | EntryBox):
        return widget.needed_width() > widget.width()
    if isinstance(widget, QLabel) and widget.wordWrap():
        return widget.heightForWidth(widget.width()) > widget.height()
    has_text = isinstance(widget, QMenuBar) or (isinstance(widget, QLabel | QAbstractButton) and widget.text())
    # A label that ignores its width holds a text of any length, such as a name.
    is_free = widget.sizePolicy().horizontalPolicy() == QSizePolicy.Policy.Ignored
    return has_text and not is_free and widget.sizeHint().width() > widget.width()


def main(folder):
    application = QApplication([])
    window = MainWindow(QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat), folder)
    window.showNormal()
    window.resize(1280, 680)
    window.menus.imports.open_example(EXAMPLES[0])
    while not window.fits.current(window.document.series):
        QTest.qWait(20)
    QMessageBox(QMessageBox.Icon.Question, "Gigacycle", "Save?", QMessageBox.StandardButton.Cancel, window).show()
    QToolTip.showText(QPoint(50, 50), "A tip")
    for theme in (None, "dark"):
        if theme:
            apply_theme(theme)
        window.fits.cancel()
        QTest.qWait(300)
        for widget in application.allWidgets():
            name = type(widget).__name__, ascii(widget.property("text"))
            if widget.font().family() != font().family():
                print(*name, "has the font", widget.font().family())
            if widget.isVisible() and clipped(widget):
                print(*name, "is clipped")
    window.close()
    print("done")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
