import pytest
from PySide6.QtCore import QLocale, QSettings
from PySide6.QtWidgets import QFileDialog

from fatigue_gui.main_window import MainWindow
from tests.gui.driver import Driver


@pytest.fixture
def open_window(qtbot, tmp_path):
    windows = []
    QLocale.setDefault(QLocale("en_GB"))

    def make():
        window = MainWindow(
            QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat), tmp_path / "recovery"
        )
        windows.append(window)
        window.showNormal()
        window.resize(1280, 700)
        with qtbot.waitActive(window):
            window.activateWindow()
        return Driver(qtbot, window)

    yield make
    for window in windows:
        window.table.commit_edit()
        window.document.undo_stack.setClean()
        window.close()
        window.deleteLater()


@pytest.fixture
def user(open_window):
    return open_window()


@pytest.fixture
def pick_file(monkeypatch):
    """Stands in for the system's file dialog."""

    def pick(path):
        for name in ("getSaveFileName", "getOpenFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))
        return path

    return pick
