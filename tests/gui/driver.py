"""Works the real window by keys and clicks."""

from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence, QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication

from fatigue_gui.plots.scales import to_view
from fatigue_resources import EXAMPLES

_KEYS = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}


def plain(label):
    document = QTextDocument()
    document.setHtml(label.text())
    return " ".join(document.toPlainText().split())


def click_button(dialog, text):
    (button,) = (each for each in dialog.findChildren(QAbstractButton) if each.text().replace("&", "") == text)
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


class Driver:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window

    @property
    def series(self):
        return self.window.document.series

    @property
    def results(self):
        return [(each.stress, each.cycles, each.runout) for each in self.series.specimens]

    def type(self, text):
        for char in text:
            QTest.keyClick(QApplication.focusWidget(), _KEYS.get(char, char))

    def press(self, *shortcuts):
        for shortcut in shortcuts:
            QTest.keySequence(QApplication.focusWidget(), QKeySequence(shortcut))

    def settle(self):
        """Wait for the fit, and return its evaluation."""
        fits = self.window.fits
        self._run_until(lambda: bool(fits.current(self.series)) or not fits.is_busy)
        return fits.current(self.series)

    def finish(self):
        """Wait for the design curve and the intervals too."""
        self._run_until(lambda: not self.window.fits.is_busy)
        return self.window.fits.current(self.series)

    def _run_until(self, condition):
        # In the event loop proper: polling would hold the interpreter lock and starve the worker.
        while self.window.redraw.is_under_way or not condition():
            with self.qtbot.waitSignal(self.window.redraw.finished, timeout=120_000):
                pass

    def wait_for_task(self, owner):
        while owner.task.is_busy:
            with self.qtbot.waitSignal(owner.task.done, timeout=120_000):
                pass

    def example(self, name):
        self.window.menus.imports.open_example(next(each for each in EXAMPLES if each.title.startswith(name)))
        return self.settle()

    def choose(self, box, value):
        box.setFocus()
        for _ in range(abs(steps := box.findData(value) - box.currentIndex())):
            QTest.keyClick(box, Qt.Key.Key_Down if steps > 0 else Qt.Key.Key_Up)

    def unfold(self):
        side = self.window.side
        for toggle in (side.model.settings, side.parameters_toggle):
            toggle.setChecked(True)
        return side

    def field(self, label):
        self.unfold()
        return next(field.widget for _, field in self.window.side.model.fields if field.label == label)

    def enter(self, field, text):
        field.setFocus()
        field.selectAll()
        self.type(text + "\n")

    def cell(self, row, column):
        return self.window.table.model().index(row, self.window.table.model().columns.index(column))

    def click_cell(self, row, column):
        table = self.window.table
        table.scrollTo(self.cell(row, column))
        centre = table.visualRect(self.cell(row, column)).center()
        QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=centre)

    def plot_position(self, cycles, stress):
        view = self.window.plots.sn_view
        place = QPointF(float(to_view(view.figure.x, cycles)), float(to_view(view.figure.y, stress)))
        return view.mapFromScene(view.view.mapViewToScene(place))

    def answering(self, *answers):
        """Have the next dialogs answered in turn, each by a button's text or by a function of the dialog."""

        def answer():
            dialog = QApplication.activeModalWidget()
            if dialog is None:
                self.answering(*answers)
                return
            if answers[1:]:
                self.answering(*answers[1:])
            try:
                answers[0](dialog) if callable(answers[0]) else click_button(dialog, answers[0])
            except BaseException:
                dialog.reject()  # Or the failed test would wait for ever.
                raise
            if not answers[1:]:
                self.window.activateWindow()

        QTimer.singleShot(0, self.window, answer)

    def refocus(self):
        with self.qtbot.waitActive(self.window):
            self.window.activateWindow()
