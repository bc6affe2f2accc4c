"""The window that shows the pictures of the table's current specimen."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, QSize, QSizeF, Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QIcon, QImage, QKeyEvent, QKeySequence, QPixmap, QShortcut
from PySide6.QtWidgets import QDialog, QGridLayout, QHBoxLayout, QListWidget, QListWidgetItem, QPushButton, QVBoxLayout

from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.pictures import Picture
from fatigue_core.data.specimens import Specimen
from fatigue_core.presentation.photographs import specimen_line
from fatigue_core.project.pictures.edits import scales_for, with_specimen, without_picture
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.jobs.task import Task
from fatigue_gui.jobs.worker import checkpoint
from fatigue_gui.pictures.canvas import Canvas
from fatigue_gui.pictures.decoding import decoded, print_image
from fatigue_gui.pictures.hover import thumbnail
from fatigue_gui.pictures.measuring import Measuring
from fatigue_gui.pictures.pixels import halvings, image_of
from fatigue_gui.widgets import label, size_within_screen, tooltip

_THUMBNAIL = QSize(108, 81)
_SMALLEST_LEVEL = 400


class Viewer(QDialog):
    """It stays open beside the main window, whose table and undo stack it shares."""

    adding_wanted = Signal()
    dropped = Signal(list)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle(tr("Fracture photographs"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.setAcceptDrops(True)
        size_within_screen(self, 1180, 800)
        self._document, self._table, self._keeper = workspace.document, workspace.table, workspace.safekeeping.pictures
        self.row: int | None = None
        # The series' key, the row and the digests of its pictures.
        self._listed: tuple[int, int | None, list[str]] = (0, None, [])
        self.task, self._thumbnails = Task(self), Task(self)
        self.task.done.connect(self._show_images)
        self._thumbnails.done.connect(self._show_thumbnails)
        self.canvas = Canvas()
        self.measuring = Measuring(self.canvas)
        self.measuring.edited.connect(self._edit)
        self.heading, self.about, self.message = label(role="heading"), label(role="hint"), label(role="fault")
        self.list = QListWidget()
        self.list.currentRowChanged.connect(lambda: self._show_picture(is_other=True))
        self._lay_out()
        stack = self._document.undo_stack
        for keys, command in (("Ctrl+Z", stack.undo), ("Ctrl+Y", stack.redo), ("Ctrl+Shift+Z", stack.redo)):
            QShortcut(QKeySequence(keys), self, command)
        self._table.selection_moved.connect(self.follow)

    def _lay_out(self) -> None:
        def button(text: str, command: Callable[[], object], keys: str = "") -> QPushButton:
            result = QPushButton(text, autoDefault=False)
            result.clicked.connect(lambda: command())
            result.setShortcut(QKeySequence(keys))
            result.setToolTip(result.shortcut().toString(QKeySequence.SequenceFormat.NativeText))
            return result

        self.list.setAccessibleName(tr("Pictures"))
        self.list.setViewMode(QListWidget.ViewMode.IconMode)
        self.list.setMovement(QListWidget.Movement.Static)
        self.list.setFlow(QListWidget.Flow.TopToBottom)
        self.list.setWrapping(False)
        self.list.setIconSize(_THUMBNAIL)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setFixedWidth(_THUMBNAIL.width() + 28)
        self.measuring.panel.setFixedWidth(250)
        self.previous = button(tr("‹ Previous specimen"), partial(self._step, -1), "PgUp")
        self.next = button(tr("Next specimen ›"), partial(self._step, 1), "PgDown")
        self.add, self.remove = button(tr("Add…"), self.adding_wanted.emit), button(tr("Remove"), self._remove)
        top, left, right, bottom = QHBoxLayout(), QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        top.addWidget(self.heading, 1)
        top.addWidget(self.previous)
        top.addWidget(self.next)
        for widget in (self.list, self.add, self.remove):
            left.addWidget(widget)
        bottom.addWidget(button(tr("Whole picture"), self.canvas.fit, "Ctrl+0"))
        bottom.addWidget(button(tr("Close"), self.close))
        right.addWidget(self.measuring.panel, 1)
        right.addWidget(self.about)
        right.addLayout(bottom)
        grid = QGridLayout(self)
        grid.addLayout(top, 0, 0, 1, 3)
        grid.addWidget(self.measuring.bar, 1, 0, 1, 3)
        grid.addLayout(left, 2, 0)
        grid.addWidget(self.canvas, 2, 1)
        grid.addLayout(right, 2, 2)
        grid.addWidget(self.message, 3, 0, 1, 3)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(2, 1)

    def present(self) -> None:
        self.show()
        self.follow()
        self.raise_()
        self.activateWindow()

    @property
    def _specimen(self) -> Specimen:
        return Specimen() if self.row is None else self._document.series.specimens[self.row]

    def follow(self) -> None:
        series, order, place = self._document.series, self._table.specimens.order, self._table.currentIndex().row()
        # The table moves its cursor while it is still catching up with the document.
        if not self.isVisible() or self._table.specimens.series is not series:
            return
        self.row = order[place] if 0 <= place < len(order) else None
        self.heading.setText("" if self.row is None else specimen_line(series, self.row)[:200])
        self.canvas.invitation = (
            tr("Choose a specimen in the table.") if self.row is None else tr("Drop PNG, JPEG or TIFF pictures here.")
        )
        self.previous.setEnabled(place > 0)
        self.next.setEnabled(place < len(order) - 1)
        self.add.setEnabled(self.row is not None)
        pictures = self._specimen.pictures
        self.remove.setEnabled(bool(pictures))
        before, self._listed = self._listed, (series.key, self.row, [each.digest for each in pictures])
        if before != self._listed:
            self._fill_list(pictures, self.list.currentRow() if before[:2] == self._listed[:2] else 0)
        self._show_picture(is_other=before != self._listed)

    def _fill_list(self, pictures: Sequence[Picture], current: int) -> None:
        with QSignalBlocker(self.list):
            self.list.clear()
            for picture in pictures:
                item = QListWidgetItem(picture.name, self.list)
                item.setToolTip(tooltip(picture.name))
                item.setSizeHint(_THUMBNAIL + QSize(22, 28))
            self.list.setCurrentRow(min(max(current, 0), len(pictures) - 1))
        ratio = self.devicePixelRatio()

        def work() -> list[QImage]:
            images = []
            for picture in pictures:
                checkpoint(None)
                images.append(thumbnail(picture, QSizeF(_THUMBNAIL), ratio))
            return images

        self._thumbnails.start(self.windowTitle(), work)

    def _show_thumbnails(self, images: list[QImage] | InputError) -> None:
        for number, image in enumerate([] if isinstance(images, InputError) else images):
            icon = QIcon(pixmap := QPixmap.fromImage(image))
            icon.addPixmap(pixmap, QIcon.Mode.Selected)
            self.list.item(number).setIcon(icon)

    def show_added(self, pictures: Sequence[Picture]) -> None:
        """Read anew, since adding a file again brings back a missing original."""
        digests = self._listed[2]
        if self.isVisible() and (rows := [digests.index(each.digest) for each in pictures if each.digest in digests]):
            self.list.setCurrentRow(rows[0])
            self._show_picture(is_other=True)

    def _show_picture(self, is_other: bool) -> None:
        specimen, at = self._specimen, self.list.currentRow()
        picture = specimen.pictures[at] if specimen.pictures else None
        self.canvas.show_picture(picture)
        offers = scales_for(picture, self._document.project) if picture and not picture.scale else []
        self.measuring.show_picture(specimen, at, offers, is_other)
        if not is_other:
            return
        self.warn("")
        self.about.clear()
        self.task.cancel()
        if picture:
            size = tr("{width} × {height} pixels", width=picture.width, height=picture.height)
            self.about.setText(joined([picture.name[:80], size], "\n"))
            self.task.start(self.windowTitle(), partial(print_image, picture))

    def warn(self, text: str) -> None:
        self.message.setText(text)
        self.message.setVisible(bool(text))

    def _show_images(self, result: QImage | list[QImage] | InputError) -> None:
        """First the print copy, which is there at once, then the original."""
        if isinstance(result, InputError):
            self.warn(result.args[0])
        elif isinstance(result, list):
            self.canvas.show_images(result)
        elif picture := self.canvas.picture:
            self.canvas.show_images([] if result.isNull() else [result])
            self.task.start(self.windowTitle(), partial(self._original_levels, picture, not result.isNull()))

    def _original_levels(self, picture: Picture, has_copy: bool) -> list[QImage]:
        content = self._keeper.original_of(picture)
        if content is None and has_copy:
            raise InputError(
                tr(
                    "The original is missing or was changed. This is the project’s smaller copy, on which an outline "
                    "is coarser. Add the same file again to get the detail back."
                )
            )
        if content is None:
            raise InputError(tr("The picture is missing. Add the same file again to get it back."))
        checkpoint(None)
        return [image_of(each) for each in halvings(decoded(content, picture.name)[0], _SMALLEST_LEVEL)]

    def _edit(self, description: str, specimen: Specimen) -> None:
        assert self.row is not None
        self._document.edit_series(description, with_specimen(self._document.series, self.row, specimen))

    def _remove(self) -> None:
        self._edit(tr("removal of a picture"), without_picture(self._specimen, self.list.currentRow()))

    def _step(self, by: int) -> None:
        self._table.select_specimens((self._table.specimens.order[self._table.currentIndex().row() + by],))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not (event.key() == Qt.Key.Key_Escape and self.measuring.cancel()):
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(self.row is not None and any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        self.dropped.emit([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def done(self, result: int) -> None:
        self.task.finish()
        self._thumbnails.finish()
        # The original may take a hundred megabytes.
        self.canvas.show_picture(None)
        self._listed = (0, None, [])
        super().done(result)
