"""Run as a process of its own: starts the program as a user does, opens its menus and dialogs, and prints each fault.

With a folder as its argument, it saves a picture of each there.
"""

import gc
import re
import sys
from collections import Counter

from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QMenu, QWidget

from fatigue_gui.cli import main

DIALOGS = ("settings", "changes", "export", "report", "validate", "about")


def look_at(top, name):
    from tests.gui.lettering import clipped

    QTest.qWait(100)
    if top.minimumSizeHint().width() > 1280 or top.minimumSizeHint().height() > 680:
        print(name, "is too large")
    for widget in top.findChildren(QWidget):
        if widget.isVisible() and clipped(widget):
            print(name, type(widget).__name__, ascii(widget.property("text")), "is clipped")
    for folder in sys.argv[1:]:
        top.grab().save(f"{folder}/{name}.png")


def look_at_dialog(opening, name, prepare=lambda dialog: None):
    def look():
        dialog = QApplication.activeModalWidget()
        try:
            prepare(dialog)
            look_at(dialog, name)
            buttons = [each.text() for box in dialog.findChildren(QDialogButtonBox) for each in box.buttons()]
            if {"Cancel", "Close"} & set(buttons):
                print(name, "has Qt's English buttons")
        finally:
            dialog.reject()

    QTimer.singleShot(0, look)
    opening()


def look_at_menus(window):
    for menu in (window.menuBar(), *window.findChildren(QMenu)):
        if isinstance(menu, QMenu):
            menu.aboutToShow.emit()
        keys = Counter(key.lower() for action in menu.actions() for key in re.findall(r"&(\w)", action.text()))
        # Only the menus of the bar have a title; a context menu borrows its entries from several.
        if (twice := [key for key in keys if keys[key] > 1]) and (menu is window.menuBar() or menu.title()):
            print(ascii(menu.property("title")), "has the accelerators", twice, "twice")


def look_at_constants():
    from fatigue_core.data.language import Text, localised
    from fatigue_resources import EXAMPLES

    early = {id(text) for example in EXAMPLES for text in vars(example).values()}
    for text in gc.get_objects():
        if type(text) is Text and id(text) not in early and localised(text) != text:
            print(ascii(text), "was worded before the language was set")


def tour(*_):
    from fatigue_gui.main_window import MainWindow
    from fatigue_resources import EXAMPLES

    (window,) = (each for each in QApplication.topLevelWidgets() if isinstance(each, MainWindow))
    window.showNormal()
    window.resize(1280, 680)
    print(ascii(window.menuBar().actions()[0].text()))
    look_at(window, "empty")
    look_at_constants()
    look_at_menus(window)
    window.menus.imports.open_example(EXAMPLES[0])
    while not window.fits.current(window.document.series):
        QTest.qWait(20)
    window.fits.cancel()
    look_at(window, "example")
    for name in DIALOGS:
        look_at_dialog(window.menus.actions[name].trigger, name)
    window.document.undo_stack.setClean()
    window.close()
    return 0


if __name__ == "__main__":
    QApplication.exec = tour
    sys.exit(main([]))
