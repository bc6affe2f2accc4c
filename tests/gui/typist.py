"""Run as a process of its own: types specimens into the real window, saving now and then, until it is killed."""

import os
import sys
import time
from itertools import count
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fatigue_gui.main_window import MainWindow


def main(folder, pause_in):
    application = QApplication([])
    window = MainWindow(QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat), folder / "recovery")
    window.show()
    QTest.qWaitForWindowActive(window)
    window.menus.files.open_project(folder / "a.fatigue")
    calls, flush = count(1), os.fsync

    def flush_or_hang(descriptor):
        if saving and next(calls) == pause_in:
            print("saving", flush=True)
            time.sleep(60)
        flush(descriptor)

    os.fsync = flush_or_hang
    for number in count(1):
        saving = False
        for text, key in ((str(300 + number), Qt.Key.Key_Tab), (str(1000 * number), Qt.Key.Key_Return)):
            for char in text:
                QTest.keyClick(window.focusWidget(), char)
            QTest.keyClick(window.focusWidget(), key)
        print(number, flush=True)
        application.processEvents()
        if saving := number % 3 == 0:
            window.menus.files.save()


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
