"""Edits to the rows of the table. Each is one undo step."""

from dataclasses import replace

from PySide6.QtWidgets import QApplication

from fatigue_core.comparison.starting_model import on_suited_models
from fatigue_core.notices import InputError, Notice, counted
from fatigue_core.series import Analysis, Series
from fatigue_core.specimens import NO_REASON, Specimen
from fatigue_core.tables import clipboard
from fatigue_core.tables.grid import Row
from fatigue_core.tables.reader import read_rows
from fatigue_gui.commands.files import FileCommands
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.dialogs.questions import ask_text
from fatigue_gui.table.model import ALL_COLUMNS
from fatigue_gui.widgets import decimal_mark


class SpecimenCommands:
    def __init__(self, workspace: Workspace, files: FileCommands) -> None:
        self._workspace, self._files = workspace, files
        self._document, self._table = workspace.document, workspace.table

    def copy(self) -> None:
        rows, columns = self._table.selected_block()
        if rows and columns:
            specimens = [self._document.series.specimens[row] for row in rows]
            QApplication.clipboard().setText(clipboard.copied(specimens, columns, decimal_mark()))

    def cut(self) -> None:
        self.copy()
        self.clear()

    def paste(self) -> None:
        with self._workspace.explaining_refusals():
            rows = clipboard.pasted_rows(QApplication.clipboard().text())
            if not rows:
                raise InputError("The clipboard holds no text. Copy the cells in your spreadsheet first.")
            if clipboard.has_header(rows):
                self._paste_table(rows)
            else:
                self._paste_block(rows)
        self._table.setFocus()

    def _paste_block(self, rows: list[Row]) -> None:
        table = self._table
        chosen, columns = table.selected_block()
        order = table.specimens.order
        targets = order[order.index(chosen[0]) if chosen else table.currentIndex().row() :]
        start = columns[0] if columns else ALL_COLUMNS[max(table.currentIndex().column(), 1)]
        series, notice = clipboard.paste(
            self._document.series, rows, targets, table.visible_columns(), start, decimal_mark()
        )
        self._document.edit_series("paste", series)
        if len(rows[0].cells) > 1:
            self._workspace.banner.show_notices([notice])

    def _paste_table(self, rows: list[Row]) -> None:
        """Cells copied with their header are read like a file, and join the series if they are of its kind."""
        current, project = self._document.series, self._document.project
        try:
            found = self._files.read(
                lambda options: read_rows(rows, "Pasted", replace(options, default_unit=current.unit))
            )
        except InputError as error:
            raise InputError(f"Nothing was pasted: {error}") from None
        if found is None:
            return
        pasted, notices = found
        if len(pasted) == 1 and not current.specimens:
            filled = _holding(current, pasted[0])
            if current.analysis == Analysis():
                (filled,), choices = on_suited_models([filled])
                notices += choices
            self._document.edit_series("paste", filled)
        elif len(pasted) == 1 and (pasted[0].unit, pasted[0].quantity) == (current.unit, current.quantity):
            self._change("paste", [*current.specimens, *pasted[0].specimens])
        else:
            pasted, choices = on_suited_models(pasted)
            notices += choices
            grown = project.adding(pasted)
            self._document.edit("paste", grown, grown.series[len(project.series)].key)
            text = "The pasted rows differ in series, unit or quantity, so they became series of their own."
            notices.append(Notice("pasted", text, warning=False))
        self._workspace.banner.show_notices(notices)

    def clear(self) -> None:
        """Empty the selected cells, or remove the rows if they are selected whole."""
        (rows, _), cells = self._table.selected_block(), self._table.selected_cells()
        if len(cells) == len(rows) * len(self._table.visible_columns()):
            self.delete_rows()
            return
        specimens = list(self._document.series.specimens)
        for row, column in cells:
            specimen = specimens[row]
            specimens[row] = specimen.with_outcome(False) if column == "runout" else specimen.with_text(column, "")
        self._change("clearing of cells", specimens)

    def insert_row(self) -> None:
        series = self._document.series
        rows, _ = self._table.selected_block()
        if rows:
            specimens = list(series.specimens)
            specimens.insert(rows[0], Specimen(next(series.proposed_ids())))
            self._change("new row", specimens)
            self._table.select_specimens((rows[0],))
        else:
            self._table.go_to_blank_row()
        self._table.setFocus()

    def delete_rows(self) -> None:
        rows = set(self._table.selected_block()[0])
        if rows:
            kept = [each for row, each in enumerate(self._document.series.specimens) if row not in rows]
            self._change(f"deletion of {counted(len(rows), 'row')}", kept)
            self._table.setCurrentIndex(self._table.currentIndex())
            self._workspace.status.show_hint(f"Deleted {counted(len(rows), 'row')}. Ctrl+Z brings them back.")

    def toggle_exclusion(self) -> None:
        rows, specimens = self._table.selected_block()[0], self._document.series.specimens
        if rows and all(specimens[row].excluded for row in rows):
            self._set_exclusion(rows, "")
        elif rows:
            self.exclude(*(row for row in rows if not specimens[row].excluded))

    def exclude(self, *rows: int) -> None:
        who = self._document.series.label_of(rows[0]) if len(rows) == 1 else counted(len(rows), "specimen")
        question = f"Why should the fit leave out {who}? The reason goes into the report."
        reason = ask_text(self._workspace.window, "Exclude from the fit", question)
        if reason is not None:
            self._set_exclusion(list(rows), reason or NO_REASON)

    def _set_exclusion(self, rows: list[int], reason: str) -> None:
        specimens = list(self._document.series.specimens)
        for row in rows:
            specimens[row] = specimens[row].with_text("excluded", reason)
        self._change("exclusion" if reason else "inclusion", specimens)

    def _change(self, description: str, specimens: list[Specimen]) -> None:
        self._document.edit_series(description, replace(self._document.series, specimens=tuple(specimens)))


def _holding(series: Series, pasted: Series) -> Series:
    return replace(series, specimens=pasted.specimens, unit=pasted.unit, quantity=pasted.quantity)
