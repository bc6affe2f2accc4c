"""The user's own columns, and splitting a series by a column. Each is one undo step."""

from dataclasses import replace

from fatigue_core.data.messages import tr
from fatigue_core.data.series import Series
from fatigue_core.tables.own_columns import with_column, with_column_renamed
from fatigue_core.tables.splitting import split_series
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.dialogs.questions import ask_text


class ColumnCommands:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._document, self._table = workspace, workspace.document, workspace.table

    def show(self, name: str, wanted: bool) -> None:
        series = self._document.series
        if name in series.own_names:
            shown = replace(series, own_columns={**series.own_columns, name: wanted})
            self._document.edit_series(tr("choice of columns"), shown)
        else:
            self._table.want_column(name, wanted)
        if wanted:
            self._table.go_to_column(name)

    def add(self) -> None:
        name = ask_text(self._workspace.window, tr("New column"), tr("Name it, such as Operator or Diameter / mm."))
        if name is not None:
            with self._workspace.explaining_refusals():
                series = with_column(self._document.series, name)
                self._document.edit_series(tr("new column"), series)
                self._table.go_to_column(list(series.own_columns)[-1])

    def rename(self, old: str) -> None:
        new = ask_text(self._workspace.window, tr("Rename column"), tr("The new name of “{column}”:", column=old), old)
        if new is not None:
            with self._workspace.explaining_refusals():
                self._document.edit_series(tr("name of a column"), with_column_renamed(self._document.series, old, new))

    def remove(self, name: str) -> None:
        self._document.edit_series(tr("removal of a column"), with_column_renamed(self._document.series, name, None))
        self._workspace.status.show_hint(tr("Removed the column “{column}”. Ctrl+Z brings it back.", column=name))

    def split_by(self, name: str) -> None:
        """The parts take the place of the series."""
        whole, project = self._document.series, self._document.project
        with self._workspace.explaining_refusals():
            grown = project.adding(split_series(whole, name))
            parts: tuple[Series, ...] = grown.series[len(project.series) :]
            ordered = tuple(part for each in project.series for part in (parts if each is whole else (each,)))
            self._document.edit(
                tr("split of the series"), replace(grown.without(whole.key), series=ordered), parts[0].key
            )
