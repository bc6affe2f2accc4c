"""The menus, the toolbar and the context menus."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from fatigue_core.analysis.literature import PRESETS
from fatigue_core.data.messages import tr
from fatigue_core.data.specimens import FURTHER_COLUMNS, column_of
from fatigue_core.presentation.sn_figure import can_overlay
from fatigue_gui.commands.analysis import AnalysisCommands
from fatigue_gui.commands.columns import ColumnCommands
from fatigue_gui.commands.exports import PICTURE_FORMS, ExportCommands
from fatigue_gui.commands.files import FileCommands
from fatigue_gui.commands.following import FollowCommands
from fatigue_gui.commands.help import HelpCommands
from fatigue_gui.commands.imports import ImportCommands
from fatigue_gui.commands.language import LanguageCommands
from fatigue_gui.commands.pictures import PictureCommands
from fatigue_gui.commands.series import SeriesCommands
from fatigue_gui.commands.specimens import SpecimenCommands
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.theme import THEME_NAMES, icon
from fatigue_gui.widgets import menu_text
from fatigue_resources import EXAMPLES

Key = QKeySequence.StandardKey
Command = Callable[[], object]
_TOOLBAR = (
    {"new": tr("New"), "open": tr("Open"), "save": tr("Save")},
    {"undo": tr("Undo"), "redo": tr("Redo")},
    {"import": tr("Import")},
    {"report": tr("Report"), "export": tr("Export")},
)


class _HistoryAction(QAction):
    """Undo or redo. Qt's own actions put the edit's name after the verb, whatever the language."""

    def __init__(self, menu: QMenu, bare: str, naming: Callable[[str], str]) -> None:
        super().__init__(menu)
        self._bare, self._naming = bare, naming
        self.offer("")

    def offer(self, edit: str) -> None:
        self.setText(self._naming(menu_text(edit)) if edit else self._bare)
        self.setEnabled(bool(edit))


class Menus:
    """`actions` holds the fixed actions by name; those named after an icon get it."""

    def __init__(self, window: QMainWindow, workspace: Workspace, set_theme: Callable[[str], None]) -> None:
        self._window, self._workspace = window, workspace
        self.files = FileCommands(workspace)
        self.imports = ImportCommands(workspace, self.files)
        self.specimens = SpecimenCommands(workspace, self.imports)
        self.series = SeriesCommands(workspace)
        self.following = FollowCommands(workspace, self.files)
        self.columns = ColumnCommands(workspace)
        self.pictures = PictureCommands(workspace, self.imports.drop, self.files.save)
        self.exports = ExportCommands(workspace, self.files, self.pictures)
        self.help = HelpCommands(workspace, self.files)
        self.actions: dict[str, QAction] = {}
        self._columns = self._refilled(tr("&Columns"), self._fill_columns)
        self._overlays = self._refilled(tr("&Overlay"), self._fill_overlays)
        self._file_menu()
        self._edit_menu()
        self._series_menu()
        self._analysis_menu()
        self._view_menu(set_theme)
        self._help_menu()
        self._toolbar()
        table = workspace.table
        self._context_menu(
            table,
            "cut",
            "copy",
            "paste",
            None,
            "insert",
            "delete",
            "exclude",
            None,
            "photographs",
            "attach",
            None,
            self._columns,
        )
        self._context_menu(table.horizontalHeader(), "test order", self._columns)
        for view in workspace.plots.views:
            self._context_menu(
                view,
                "show all",
                "log",
                None,
                "pin",
                self._overlays,
                None,
                "exclude",
                None,
                "copy figure",
                self._pictures,
                "copy results",
                "export",
            )

    def refresh(self) -> None:
        workspace = self._workspace
        evaluation = workspace.fits.current(workspace.document.series)
        for name in ("report", "print", "export", "json", "copy results"):
            self.actions[name].setEnabled(bool(evaluation and evaluation.fit))
        self.actions["pin"].setEnabled(bool(workspace.plots.pinned or (evaluation and evaluation.curves)))
        self.actions["pin"].setChecked(workspace.plots.pinned is not None)
        self.actions["unfollow"].setEnabled(workspace.document.series.link is not None)
        self.actions["cancel"].setEnabled(workspace.fits.is_busy)
        self.actions["log"].setChecked(workspace.document.project.log_stress)

    def draw_icons(self) -> None:
        for name in ("new", "open", "save", "import", "report", "export", "undo", "redo", "add", "settings"):
            self.actions[name].setIcon(icon(name))

    def _add(self, menu: QMenu, name: str, text: str, command: Command, *keys: Key | str, tip: str = "") -> QAction:
        action = self.actions[name] = self._item(menu, text, command)
        action.setShortcuts(list(dict.fromkeys(sequence for key in keys for sequence in _sequences(key))))
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{tip or action.iconText().rstrip('…')}{f' ({shortcut})' if shortcut else ''}")
        return action

    def _item(self, menu: QMenu, text: str, command: Command) -> QAction:
        def run() -> None:
            self._workspace.commit_typing()
            command()

        action = menu.addAction(text)
        action.triggered.connect(run)
        return action

    def _refilled(self, title: str, fill: Callable[[QMenu], None]) -> QMenu:
        menu = QMenu(title, self._window)

        def refill() -> None:
            menu.clear()
            fill(menu)
            if menu.isEmpty():
                menu.addAction(tr("None")).setEnabled(False)

        menu.aboutToShow.connect(refill)
        return menu

    def _file_menu(self) -> None:
        menu, files = self._window.menuBar().addMenu(tr("&File")), self.files
        exports = self.exports
        self._add(menu, "new", tr("&New"), files.new, Key.New, tip=tr("Start a new project"))
        self._add(menu, "open", tr("&Open…"), self.imports.open, Key.Open, tip=tr("Open a project or a table"))
        menu.addMenu(self._refilled(tr("Open &recent"), self._fill_recent))
        examples = menu.addMenu(tr("E&xamples"))
        for example in EXAMPLES:
            self._item(examples, example.title, partial(self.imports.open_example, example))
        self._add(menu, "import", tr("&Import…"), self.imports.import_file, "Ctrl+I", tip=tr("Add a file's results"))
        menu.addSeparator()
        self._add(menu, "save", tr("&Save"), files.save, Key.Save)
        self._add(menu, "save as", tr("Save &as…"), files.save_as, "Ctrl+Shift+S")
        self._add(menu, "recover", tr("Reco&ver unsaved work…"), files.offer_unsaved_work)
        menu.addSeparator()
        self._add(
            menu, "report", tr("Repor&t…"), exports.report, "Ctrl+R", tip=tr("Preview the report and save it as PDF")
        )
        self._add(menu, "print", tr("&Print…"), partial(exports.report, printing=True), "Ctrl+P")
        self._add(
            menu, "export", tr("&Export curves…"), exports.curves, "Ctrl+E", tip=tr("Write the curves as CSV or xlsx")
        )
        self._pictures = menu.addMenu(tr("Export &figure"))
        for form in PICTURE_FORMS:
            self._add(self._pictures, form, f"{form}…", partial(exports.figure, form))
        self._add(menu, "json", tr("Export result as &JSON…"), exports.result)
        menu.addSeparator()
        self._add(menu, "quit", tr("&Quit"), self._window.close, "Ctrl+Q")

    def _edit_menu(self) -> None:
        menu, specimens = self._window.menuBar().addMenu(tr("&Edit")), self.specimens
        stack = self._workspace.document.undo_stack
        undo = _HistoryAction(menu, tr("&Undo"), lambda edit: tr("&Undo {edit}", edit=edit))
        undo.triggered.connect(stack.undo)
        stack.undoTextChanged.connect(undo.offer)
        redo = _HistoryAction(menu, tr("&Redo"), lambda edit: tr("&Redo {edit}", edit=edit))
        redo.triggered.connect(stack.redo)
        stack.redoTextChanged.connect(redo.offer)
        for name, action, keys in (
            ("undo", undo, _sequences(Key.Undo)),
            ("redo", redo, [QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")]),
        ):
            action.setShortcuts(keys)
            menu.addAction(action)
            self.actions[name] = action
        menu.addSeparator()
        self._add(menu, "cut", tr("Cu&t"), specimens.cut, Key.Cut)
        self._add(menu, "copy", tr("&Copy"), specimens.copy, Key.Copy)
        self._add(menu, "paste", tr("&Paste"), specimens.paste, Key.Paste)
        self._add(menu, "clear", tr("C&lear cells"), specimens.clear, "Del", "Backspace")
        self._add(menu, "copy figure", tr("Copy &figure"), self.exports.copy_figure, "Ctrl+Shift+C")
        self._add(menu, "copy results", tr("Copy re&sults"), self.exports.copy_results)
        self._add(menu, "copy_table", tr("Copy constants or &Haigh table"), self.exports.copy_model_table)
        menu.addSeparator()
        self._add(menu, "insert", tr("&Insert row"), specimens.insert_row, "Ins", "Ctrl++")
        self._add(menu, "delete", tr("&Delete rows"), specimens.delete_rows, "Ctrl+-")
        self._add(menu, "exclude", tr("E&xclude or include…"), specimens.toggle_exclusion, "Ctrl+D")
        menu.addSeparator()
        self._add(menu, "photographs", tr("Fracture p&hotographs…"), self.pictures.view, "Ctrl+G")
        self._add(menu, "attach", tr("&Add pictures…"), self.pictures.add, "Ctrl+Shift+G")
        menu.addSeparator()
        self._add(menu, "changes", tr("Lo&g of changes…"), specimens.show_log, "Ctrl+H")
        # With the focus elsewhere, these keys must not change cells that the user is not looking at.
        for name in ("cut", "copy", "paste", "clear", "insert", "delete"):
            self.actions[name].setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self._workspace.table.addAction(self.actions[name])

    def _series_menu(self) -> None:
        menu, series = self._window.menuBar().addMenu(tr("&Series")), self.series
        self._add(menu, "add", tr("&New series"), series.add, "Ctrl+T")
        self._add(
            menu, "settings", tr("&Details…"), series.edit_details, "Ctrl+L", tip=tr("Name, unit and test conditions")
        )
        self._add(menu, "duplicate", tr("D&uplicate"), series.duplicate)
        menu.addMenu(self._refilled(tr("&Split by"), self._fill_splits))
        tip = tr("Evaluate series of one material at several stress ratios together")
        self._add(menu, "join", tr("&Join…"), series.join, tip=tip)
        self._add(menu, "remove", tr("&Remove"), series.remove)
        tip = tr("Take new results from a table that the rig keeps writing")
        self._add(menu, "follow", tr("&Follow a rig’s file…"), self.following.follow, tip=tip)
        self._add(menu, "unfollow", tr("&Stop following"), self.following.stop)
        literature = menu.addMenu(tr("&Literature curve"))
        for name, (model, _) in PRESETS.items():
            self._add(literature, name, f"{name}: {model.name}", partial(series.add_literature_curve, name))
        self._add(literature, "literature", tr("&Type the parameters"), series.add_literature_curve)
        menu.addSeparator()
        self._add(menu, "next", tr("Ne&xt"), partial(series.step, 1), "Ctrl+PgDown")
        self._add(menu, "previous", tr("&Previous"), partial(series.step, -1), "Ctrl+PgUp")

    def _analysis_menu(self) -> None:
        menu, workspace = self._window.menuBar().addMenu(tr("&Analysis")), self._workspace
        self._add(menu, "refit", tr("&Fit now"), workspace.fits.refit, "F5")
        self._add(menu, "cancel", tr("&Cancel the calculation"), workspace.fits.cancel, "Shift+F5")
        menu.addSeparator()
        analysis = AnalysisCommands(workspace)
        self._add(menu, "compare", tr("Compare &models…"), analysis.compare_models, "Ctrl+M")
        self._add(menu, "compare series", tr("Compare &series…"), analysis.compare_series, "Ctrl+Shift+M")
        self._add(menu, "start", tr("Start the &next specimen"), workspace.table.setFocus, "Ctrl+Return", "Ctrl+Enter")
        pin = self._add(menu, "pin", tr("&Pin this fit"), lambda: workspace.plots.pin(pin.isChecked()), "Ctrl+K")
        pin.setCheckable(True)

    def _view_menu(self, set_theme: Callable[[str], None]) -> None:
        menu, workspace = self._window.menuBar().addMenu(tr("&View")), self._workspace
        self._add(menu, "show all", tr("&Reset zoom"), workspace.plots.show_all, "Ctrl+0")
        log = self._add(
            menu, "log", tr("&Logarithmic stress axis"), lambda: self.series.set_log_stress(log.isChecked())
        )
        log.setCheckable(True)
        menu.addMenu(self._overlays)
        menu.addSeparator()
        menu.addMenu(self._columns)
        unsort = partial(workspace.table.sortByColumn, -1, Qt.SortOrder.AscendingOrder)
        self._add(menu, "test order", tr("Sort by test or&der"), unsort)
        menu.addSeparator()
        self._add(menu, "layout", tr("Reset the &panel widths"), workspace.table.setFocus)
        themes, group = menu.addMenu(tr("&Theme")), QActionGroup(menu)
        for name, text in THEME_NAMES.items():
            action = group.addAction(self._add(themes, name, text, partial(set_theme, name)))
            action.setCheckable(True)
            action.setChecked(name == workspace.settings.value("theme", "system"))
        menu.addMenu(self._refilled(tr("L&anguage"), LanguageCommands(workspace).fill))

    def _help_menu(self) -> None:
        menu = self._window.menuBar().addMenu(tr("&Help"))
        self._add(menu, "manual", tr("&Manual"), partial(self.help.show_page, "tutorial.md"), "F1")
        self._add(menu, "model help", tr("This m&odel"), self.help.show_model, "Shift+F1")
        self._add(menu, "keys", tr("&Typing and shortcuts"), partial(self.help.show_page, "window.md"))
        menu.addSeparator()
        self._add(menu, "validate", tr("&Validate installation…"), self.help.validate)
        self._add(menu, "log folder", tr("Open &log folder"), self.help.open_log_folder)
        self._add(menu, "about", tr("&About Gigacycle"), self.help.show_about)

    def _toolbar(self) -> None:
        toolbar = self._window.addToolBar(tr("Toolbar"))
        toolbar.setObjectName("toolbar")
        toolbar.setMovable(False)
        toolbar.toggleViewAction().setVisible(False)
        toolbar.setIconSize(QSize(16, 16))
        toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for group in _TOOLBAR:
            if toolbar.actions():
                toolbar.addSeparator()
            for name, text in group.items():
                self.actions[name].setIconText(text)
                toolbar.addAction(self.actions[name])

    def _context_menu(self, widget: QWidget, *entries: str | QMenu | None) -> None:
        menu = QMenu(widget)
        for entry in entries:
            if entry is None:
                menu.addSeparator()
            else:
                menu.addAction(entry.menuAction() if isinstance(entry, QMenu) else self.actions[entry])
        widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        origin = widget.viewport() if hasattr(widget, "viewport") else widget
        widget.customContextMenuRequested.connect(lambda place: menu.popup(origin.mapToGlobal(place)))

    def _fill_recent(self, menu: QMenu) -> None:
        for path in self.files.recent():
            self._item(menu, menu_text(f"{path.name}  ({path.parent})"), partial(self.imports.open_path, path))

    def _fill_columns(self, menu: QMenu) -> None:
        table = self._workspace.table
        needed, visible = table.specimens.needed_columns(), table.visible_columns()
        own = table.specimens.series.own_names
        for name in ("origin", *FURTHER_COLUMNS, *own):
            if name in own[:1]:
                menu.addSeparator()
            action = self._column_item(menu, name, partial(self.columns.show, wanted=name not in visible))
            action.setCheckable(True)
            action.setChecked(name in visible)
            action.setEnabled(name not in needed)
        menu.addSeparator()
        self._item(menu, tr("&New column…"), self.columns.add)
        for title, command in (
            ((tr("&Rename"), self.columns.rename), (tr("Re&move"), self.columns.remove)) if own else ()
        ):
            names = menu.addMenu(title)
            for name in own:
                self._column_item(names, name, command)

    def _fill_splits(self, menu: QMenu) -> None:
        series = self._workspace.document.series
        for name in ("origin", *FURTHER_COLUMNS, *series.own_names):
            if name in series.filled and name != "excluded":
                self._column_item(menu, name, self.columns.split_by)

    def _column_item(self, menu: QMenu, name: str, command: Callable[[str], None]) -> QAction:
        return self._item(menu, menu_text(column_of(name).title[:60]), partial(command, name))

    def _fill_overlays(self, menu: QMenu) -> None:
        document = self._workspace.document
        for series in (each for each in document.project.series if each is not document.series):
            shown, possible = series.key in document.project.overlays, can_overlay(series, document.series)
            text = menu_text(
                series.title if possible else tr("{series} (in {unit})", series=series.title, unit=series.unit)
            )
            action = self._item(menu, text, partial(self.series.set_overlay, series.key, not shown))
            action.setCheckable(True)
            action.setChecked(shown and possible)
            action.setEnabled(possible)


def _sequences(key: Key | str) -> list[QKeySequence]:
    return [QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key)
