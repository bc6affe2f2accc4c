"""Starting Qt, for the window or for drawing alone."""

import gc
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from fatigue_core.data.catalogues import ENGLISH, Catalogue
from fatigue_core.data.language import set_usual_language
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_gui.languages import first_known
from fatigue_gui.oldest_windows import check_windows

if TYPE_CHECKING:
    from PySide6.QtCore import QSettings


def user_settings() -> "QSettings":
    from PySide6.QtCore import QSettings

    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "Gigacycle", "Gigacycle")


def window_language(settings: "QSettings") -> Catalogue:
    from PySide6.QtCore import QLocale

    return first_known([str(settings.value("language", "")), *QLocale.system().uiLanguages()])


def adopt_language(language: Catalogue) -> None:
    """Once the application exists, and before the window's modules are imported."""
    from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

    set_usual_language(language)
    # Qt's own buttons, context menus and file dialogs.
    translator = QTranslator(QCoreApplication.instance())
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if language is not ENGLISH and translator.load(QLocale(language.code), "qtbase", "_", folder):
        QCoreApplication.installTranslator(translator)


def run_window(path: Path | None, language: str = "") -> int:
    has_display = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    if sys.platform.startswith("linux") and not has_display:
        raise InputError(
            tr(
                "There is no display to open the window on. The command line needs none: try "
                "“fit FILE --model basquin”, or --help."
            )
        )
    check_windows()
    # Both shorten the start. The window collects garbage by a timer, and PySide reads the source of each module that
    # is imported after it.
    gc.disable()
    import_module("numpy.random")
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    application = QApplication(sys.argv[:1])
    application.setApplicationName("Gigacycle")
    settings = user_settings()
    adopt_language(first_known([language]) if language else window_language(settings))
    from fatigue_gui.error_log import catch_unexpected_errors, log_file
    from fatigue_gui.main_window import MainWindow

    window = MainWindow(settings, log_file().parent / "recovery")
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
