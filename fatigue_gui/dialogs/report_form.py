"""The fields of the report dialog: its details, its contents and the laboratory."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QPushButton,
    QTabWidget,
    QWidget,
)

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.numerals import tidy
from fatigue_core.data.report_settings import DETAILS, SECTIONS, ReportSettings
from fatigue_core.presentation.blocks import Laboratory
from fatigue_core.project.project import Project
from fatigue_gui.export.letterhead import read_logo
from fatigue_gui.export.pages import PAPERS
from fatigue_gui.languages import language_names
from fatigue_gui.widgets import ChoiceBox, label, text_field


class ReportForm(QTabWidget):
    # Only texts have changed, or what the report covers too.
    retyped = Signal()
    recomposed = Signal()
    refused = Signal(str)

    def __init__(self, project: Project, settings: ReportSettings, laboratory: Laboratory, paper: str) -> None:
        super().__init__()
        self._logo = laboratory.logo
        self.details = {
            name: self._line(title, settings.details.get(name, ""))
            for name, title in DETAILS.items()
            if name != "remarks"
        }
        self.details["title"].setPlaceholderText(tr("Fatigue test report"))
        self.details["issued"].setPlaceholderText(tr("today"))
        self.remarks = self._lines(tr("Remarks"), settings.details.get("remarks", ""))
        languages = {"": tr("As the window"), **language_names()}
        # A project from another PC may ask for a language that this one lacks.
        languages.setdefault(settings.language, settings.language)
        self.language = ChoiceBox(tr("Language"), languages)
        self.language.show_value(settings.language)
        self.language.chosen.connect(self.retyped)
        self._page(tr("Details"), [self.language, *self.details.values(), self.remarks])
        self.series = _ticks(tr("Series"), {each.key: each.title for each in project.series}, settings.series)
        self.sections = _ticks(tr("Sections"), SECTIONS, settings.sections)
        for ticks in (self.series, self.sections):
            ticks.itemChanged.connect(self.recomposed)
        own = {name: name for each in project.series for name in each.own_names if name in each.filled}
        self.columns = _ticks(tr("Own columns"), own, settings.own_columns)
        self.columns.itemChanged.connect(self.retyped)
        self.paper = ChoiceBox(tr("Paper"), {name: name for name in PAPERS})
        self.paper.show_value(paper)
        self.paper.chosen.connect(self.retyped)
        contents = self._page(tr("Contents"), [self.series, self.sections, self.columns, self.paper])
        contents.setRowVisible(self.columns, bool(own))
        self.name, self.address = (
            self._line(tr("Name"), laboratory.name),
            self._lines(tr("Address"), laboratory.address),
        )
        self.logo = QPushButton(tr("Remove") if self._logo else tr("Choose…"), autoDefault=False)
        self.logo.setAccessibleName(tr("Logo"))
        self.logo.clicked.connect(self._change_logo)
        self._page(tr("Laboratory"), [self.name, self.address, self.logo]).addRow(
            label(tr("Remembered for all reports."), "hint")
        )

    def _line(self, name: str, text: str) -> QLineEdit:
        field = text_field(name, text)
        field.textChanged.connect(self.retyped)
        return field

    def _lines(self, name: str, text: str) -> QPlainTextEdit:
        field = QPlainTextEdit(text)
        field.setAccessibleName(name)
        field.setTabChangesFocus(True)
        field.textChanged.connect(self.retyped)
        return field

    def _page(self, title: str, fields: list[QWidget]) -> QFormLayout:
        page = QWidget()
        form = QFormLayout(page)
        for field in fields:
            form.addRow(field.accessibleName(), field)
        self.addTab(page, title)
        return form

    def _change_logo(self) -> None:
        name = (
            ""
            if self._logo
            else QFileDialog.getOpenFileName(self, tr("Logo"), "", tr("Pictures (*.png *.jpg *.jpeg *.svg)"))[0]
        )
        try:
            self._logo = read_logo(Path(name)) if name else b""
        except InputError as error:
            self.refused.emit(str(error))
            return
        self.logo.setText(tr("Remove") if self._logo else tr("Choose…"))
        self.retyped.emit()

    def settings(self) -> ReportSettings:
        texts = {name: tidy(field.text()) for name, field in self.details.items()}
        texts["remarks"] = self.remarks.toPlainText().strip()
        details = {name: text for name, text in texts.items() if text}
        return ReportSettings(
            details,
            _ticked(self.sections),
            _ticked(self.series),
            _ticked(self.columns),
            language=self.language.currentData(),
        )

    def laboratory(self) -> Laboratory:
        return Laboratory(tidy(self.name.text()), self.address.toPlainText().strip(), self._logo)


def _ticks(name: str, titles: Mapping[Any, str], ticked: Collection[object]) -> QListWidget:
    box = QListWidget()
    box.setAccessibleName(name)
    box.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    for key, title in titles.items():
        item = QListWidgetItem(title, box)
        item.setData(Qt.ItemDataRole.UserRole, key)
        item.setCheckState(Qt.CheckState.Checked if key in ticked else Qt.CheckState.Unchecked)
    return box


def _ticked(box: QListWidget) -> tuple[Any, ...]:
    items = map(box.item, range(box.count()))
    return tuple(item.data(Qt.ItemDataRole.UserRole) for item in items if item.checkState() == Qt.CheckState.Checked)
