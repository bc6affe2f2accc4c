"""Recomputes the check values, shows them, and saves a dated record."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QDialogButtonBox, QVBoxLayout, QWidget

from fatigue_core.analysis.validation import validate
from fatigue_core.analysis.validation.checks import Check
from fatigue_core.data.files import write_atomically
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.presentation.validation_record import check_table, validation_record, verdict
from fatigue_core.project.storage import load_project
from fatigue_gui.dialogs.busy import BusyDialog
from fatigue_gui.dialogs.data_table import fill_table, read_only_table
from fatigue_gui.export.letterhead import remembered_laboratory, remembered_paper
from fatigue_gui.export.pages import Pages
from fatigue_gui.jobs.worker import checkpoint
from fatigue_gui.theme import font
from fatigue_gui.widgets import label, size_within_screen
from fatigue_resources import STEEL_EXAMPLE


class Validation(BusyDialog):
    def __init__(self, parent: QWidget, settings: QSettings, ask_target: Callable[[], Path | None]) -> None:
        super().__init__(parent, tr("Validate installation"))
        size_within_screen(self, 1100, 620)
        self._settings, self._ask_target, self._checks = settings, ask_target, list[Check]()
        self.verdict, self.table = label(tr("Recomputing the check values…")), read_only_table(tr("Checks"))
        self.verdict.setFont(font(14, bold=True))
        self.message = label()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self._save = buttons.addButton(tr("Save record…"), QDialogButtonBox.ButtonRole.ActionRole)
        self._save.setEnabled(False)
        self._save.clicked.connect(self._save_record)
        layout = QVBoxLayout(self)
        for widget in (self.verdict, self.progress, self.table, self.message, buttons):
            layout.addWidget(widget)
        self.task.done.connect(self._receive)
        self.work(lambda: validate(load_project(STEEL_EXAMPLE.path).series[0], checkpoint))

    def _receive(self, result: list[Check] | InputError) -> None:
        if isinstance(result, InputError):
            self.verdict.setText(str(result))
            return
        self._checks = result
        self.verdict.setText(verdict(result))
        fill_table(self.table, check_table(result), scrolls=True)
        self._save.setEnabled(True)

    def _save_record(self) -> None:
        if path := self._ask_target():
            record = validation_record(self._checks, remembered_laboratory(self._settings))
            try:
                write_atomically(path, Pages.of(record, remembered_paper(self._settings)).pdf())
                self.message.setText(tr("Written to {path}", path=path))
            except InputError as error:
                self.message.setText(str(error))
