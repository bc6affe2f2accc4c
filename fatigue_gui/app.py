"""Starting Qt, for the window or for drawing alone."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_gui.oldest_windows import check_windows

if TYPE_CHECKING:
    from PySide6.QtCore import QSettings


def user_settings() -> "QSettings":
    from PySide6.QtCore import QSettings

    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "Gigacycle", "Gigacycle")


def run_window(path: Path | None) -> int:
    has_display = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    if sys.platform.startswith("linux") and not has_display:
        raise InputError(
            tr(
                "There is no display to open the window on. The command line needs none: try "
                "“fit FILE --model basquin”, or --help."
            )
        )
    check_windows()
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from fatigue_gui.error_log import catch_unexpected_errors, log_file
    from fatigue_gui.main_window import MainWindow

    application = QApplication(sys.argv[:1])
    application.setApplicationName("Gigacycle")
    window = MainWindow(user_settings(), log_file().parent / "recovery")
    catch_unexpected_errors(window.banner.warn)
    window.show()
    QTimer.singleShot(0, lambda: window.start(path))
    return application.exec()


def start_drawing_without_display() -> None:
    check_windows()
    from PySide6.QtWidgets import QApplication

    if QApplication.instance() is None:
        # Windows always has its own platform, and only that one finds the system's fonts.
        QApplication(["gigacycle", *([] if sys.platform == "win32" else ["-platform", "offscreen"])])
