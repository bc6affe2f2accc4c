"""The Help menu."""

from datetime import date
from functools import cached_property, partial

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QMessageBox

from fatigue_core.data.messages import tr
from fatigue_core.data.version import __version__
from fatigue_gui.commands.files import FileCommands
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.dialogs.manual import Manual
from fatigue_gui.dialogs.questions import accepted
from fatigue_gui.error_log import log_file


class HelpCommands:
    def __init__(self, workspace: Workspace, files: FileCommands) -> None:
        self._workspace, self._files = workspace, files

    @cached_property
    def manual(self) -> Manual:
        return Manual(self._workspace.window)

    def show_page(self, name: str) -> None:
        self.manual.open_page(name)

    def show_model(self) -> None:
        self.show_page(f"model-{self._workspace.document.series.analysis.model}.md")

    def validate(self) -> None:
        from fatigue_gui.dialogs.validation import Validation

        ask_target = partial(
            self._files.ask_target,
            tr("Save the record"),
            ".pdf",
            stem=tr("Gigacycle validation {date}", date=date.today()),
        )
        accepted(Validation(self._workspace.window, self._workspace.settings, ask_target))

    def open_log_folder(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(log_file().parent))

    def show_about(self) -> None:
        purpose = tr("Probabilistic S-N curves for fatigue labs.")
        libraries = tr(
            "Built on Qt for Python (LGPL), pyqtgraph, NumPy, SciPy and pandas, with the DejaVu fonts. "
            "The stand-alone program has their licences in its folder “licences”."
        )
        name = f"Gigacycle {__version__}"
        text = f"<b>{name}</b><p>{purpose}</p><p>{libraries}</p>"
        QMessageBox.about(self._workspace.window, tr("About Gigacycle"), text)
