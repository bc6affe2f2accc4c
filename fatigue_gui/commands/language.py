"""View ▸ Language."""

import shutil
import sys
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QProcess, QUrl
from PySide6.QtGui import QActionGroup, QDesktopServices
from PySide6.QtWidgets import QMenu

from fatigue_core.data.language import catalogue, in_language
from fatigue_core.data.messages import tr
from fatigue_gui.app import window_language
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.dialogs.questions import choose
from fatigue_gui.languages import TEMPLATE, language_names, user_folder
from fatigue_gui.widgets import menu_text


class LanguageCommands:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def fill(self, menu: QMenu) -> None:
        group, chosen = QActionGroup(menu), self._workspace.settings.value("language", "")
        for code, name in {"": tr("As the system"), **language_names()}.items():
            action = group.addAction(menu.addAction(menu_text(name)))
            action.setCheckable(True)
            action.setChecked(code == chosen)
            action.triggered.connect(partial(self._choose, code))
        menu.addSeparator()
        menu.addAction(tr("Open the &folder for further languages")).triggered.connect(self._open_folder)

    def _choose(self, code: str, *_: object) -> None:
        workspace = self._workspace
        workspace.commit_typing()
        workspace.settings.setValue("language", code)
        workspace.settings.sync()
        if (language := window_language(workspace.settings)).code == catalogue().code:
            return
        question, explanation, answer = in_language(
            language,
            (tr("Restart Gigacycle now?"), tr("The language changes at the next start."), tr("Restart")),
        )
        if choose(workspace.window, question, explanation, [answer]) and workspace.window.close():
            program = [] if getattr(sys, "frozen", False) else sys.orig_argv[1 : len(sys.orig_argv) - len(sys.argv) + 1]
            path = workspace.document.path
            QProcess.startDetached(sys.executable, [*program, *([str(path)] if path else [])])

    def _open_folder(self) -> None:
        folder = user_folder()
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(TEMPLATE, folder / TEMPLATE.name)
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(folder)):
            self._workspace.banner.warn(tr("The folder {folder} cannot be opened. Create it by hand.", folder=folder))
