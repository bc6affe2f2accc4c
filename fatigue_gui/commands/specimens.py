"""Edits to the rows of the table. Each is one undo step."""

from dataclasses import replace

from PySide6.QtWidgets import QApplication

from fatigue_core.data.entry_forms import as_typed
from fatigue_core.data.language import in_english
from fatigue_core.data.messages import tr, trn
from fatigue_core.data.notices import InputError
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.stock_phrases import NO_REASON, REASONS, RETESTED
from fatigue_core.tables import clipboard
from fatigue_core.tables.rows import Row
from fatigue_gui.commands.imports import ImportCommands
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.dialogs.change_log import ChangeLog
from fatigue_gui.dialogs.questions import accepted, ask_text
from fatigue_gui.typed import decimal_mark


class SpecimenCommands:
    def __init__(self, workspace: Workspace, imports: ImportCommands) -> None:
        self._workspace, self._imports = workspace, imports
        self._document, self._table = workspace.document, workspace.table

    def copy(self) -> None:
        rows, columns = self._table.selected_block()
        if rows and columns:
            specimens = [as_typed(self._document.series.specimens[row], self._table.specimens.forms) for row in rows]
            QApplication.clipboard().setText(clipboard.copied(specimens, columns, decimal_mark()))

    def cut(self) -> None:
        self.copy()
        self.clear()

    def paste(self) -> None:
        with self._workspace.explaining_refusals():
            text = QApplication.clipboard().text()
            rows = clipboard.pasted_rows(text)
            if not rows:
                raise InputError(tr("The clipboard holds no text. Copy the cells in your spreadsheet first."))
            if source := clipboard.pasted_table(text):
                self._imports.paste(source)
            else:
                self._paste_block(rows)
        self._table.setFocus()

    def _paste_block(self, rows: list[Row]) -> None:
        table = self._table
        chosen, columns = table.selected_block()
        order = table.specimens.order
        targets = order[order.index(chosen[0]) if chosen else table.currentIndex().row() :]
        start = columns[0] if columns else table.specimens.columns[max(table.currentIndex().column(), 1)]
        series, notice = clipboard.paste(
            self._document.series, rows, targets, table.visible_columns(), start, decimal_mark(), table.specimens.forms
        )
        self._document.edit_series(tr("paste"), series)
        if len(rows[0].cells) > 1:
            self._workspace.banner.show_notices([notice])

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
        self._change(tr("clearing of cells"), specimens)

    def insert_row(self) -> None:
        series = self._document.series
        rows, _ = self._table.selected_block()
        if rows:
            specimens = list(series.specimens)
            specimens.insert(rows[0], Specimen(next(series.proposed_ids())))
            self._change(tr("new row"), specimens)
            self._table.select_specimens((rows[0],))
        else:
            self._table.go_to_blank_row()
        self._table.setFocus()

    def delete_rows(self) -> None:
        rows = set(self._table.selected_block()[0])
        if rows:
            kept = [each for row, each in enumerate(self._document.series.specimens) if row not in rows]
            self._change(trn("deletion of {count} row", "deletion of {count} rows", len(rows)), kept)
            self._table.setCurrentIndex(self._table.currentIndex())
            self._workspace.status.show_hint(
                trn(
                    "Deleted {count} row. Ctrl+Z brings them back.",
                    "Deleted {count} rows. Ctrl+Z brings them back.",
                    len(rows),
                )
            )

    def toggle_exclusion(self) -> None:
        rows, specimens = self._table.selected_block()[0], self._document.series.specimens
        if rows and all(specimens[row].excluded for row in rows):
            self._set_exclusion(rows, "")
        elif rows:
            self.exclude(*(row for row in rows if not specimens[row].excluded))

    def exclude(self, *rows: int) -> None:
        if len(rows) == 1:
            question = tr(
                "Why should the fit leave out {specimen}? The reason goes into the report.",
                specimen=self._document.series.label_of(rows[0]),
            )
        else:
            question = trn(
                "Why should the fit leave out {count} specimen? The reason goes into the report.",
                "Why should the fit leave out {count} specimens? The reason goes into the report.",
                len(rows),
            )
        proposal = (
            REASONS.recalled(RETESTED) if all(self._document.series.specimens[row].retest for row in rows) else ""
        )
        reason = ask_text(self._workspace.window, tr("Exclude from the fit"), question, proposal)
        if reason is not None:
            self._set_exclusion(list(rows), in_english(proposal if reason == proposal else reason) or NO_REASON)

    def show_log(self) -> None:
        accepted(ChangeLog(self._workspace.window, self._document.project.log))

    def _set_exclusion(self, rows: list[int], reason: str) -> None:
        specimens = list(self._document.series.specimens)
        for row in rows:
            specimens[row] = specimens[row].with_text("excluded", reason)
        self._change(tr("exclusion") if reason else tr("inclusion"), specimens)

    def _change(self, description: str, specimens: list[Specimen]) -> None:
        self._document.edit_series(description, replace(self._document.series, specimens=tuple(specimens)))
