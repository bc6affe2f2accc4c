"""Typing specimens, watching the curve, saving and exporting; and the worker behind it."""

import csv
import threading
import time

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from fatigue_core import fit_series
from fatigue_gui.jobs import fits, worker
from tests.gui.driver import plain
from tests.helpers import example, pdf_text, printed, values


class Gate:
    """Holds fits in the worker until it is opened. A `deaf` fit ignores Cancel, and so delivers late."""

    def __init__(self, evaluate):
        self.evaluate, self.deaf = evaluate, False
        self.open, self.waiting = threading.Event(), threading.Event()
        self.open.set()
        self.threads = set()

    def __call__(self, series, checkpoint):
        self.threads.add(threading.get_ident())
        checkpoint = (lambda _done: None) if self.deaf else checkpoint
        while not self.open.is_set():
            self.waiting.set()
            checkpoint(0.25)
            time.sleep(0.001)
        return self.evaluate(series, checkpoint)


@pytest.fixture
def gate(monkeypatch):
    gate = Gate(fits.evaluate)
    monkeypatch.setattr(fits, "evaluate", gate)
    yield gate
    gate.open.set()


def curves_on_screen(window):
    return {trace.label for trace in window.plots.sn_view.figure.traces if not trace.faint}


def test_from_the_first_key_to_the_report(open_window, gate, pick_file, tmp_path, qtbot):
    user = open_window()
    window, specimens = user.window, example("20MnCr5").specimens
    assert window.plots.welcome.isVisible()
    for each in specimens:
        user.type(f"{each.stress:g}\t>2e8\n" if each.runout else f"{each.stress:g}\t{each.cycles:.0f}\t{each.origin}\n")
    median = user.finish().fit.strength(1e7, 0.5).stress
    assert median == pytest.approx(561, rel=0.03)
    assert window.plots.sn_view.isVisible()
    assert curves_on_screen(window) == {"10\u00a0%", "50\u00a0%", "90\u00a0%", "R90C90"}
    assert f"50 % fail {median:.0f} MPa" in plain(window.side.results.figures)
    assert window.status.census.text() == "26 specimens, 5 run-outs"

    # Choose another model, and type on while its fit is still running.
    gate.open.clear()
    user.press("F6")
    user.choose(window.side.model.models, "competing")
    qtbot.waitUntil(gate.waiting.is_set)
    user.press("F6", "F6")
    user.type("650\t900k\n")
    qtbot.waitUntil(lambda: any(650 in points.y for points in window.plots.sn_view.figure.points))
    assert not curves_on_screen(window)
    assert not window.menus.actions["report"].isEnabled()
    gate.open.set()
    assert len(user.settle().fit.sample) == 27
    assert threading.get_ident() not in gate.threads

    user.press("Ctrl+Z", "Ctrl+Z")
    assert user.settle().fit.log_likelihood == printed("-30.74389")
    assert window.isWindowModified()
    pick_file(tmp_path / "batch")
    user.press("Ctrl+S")
    assert not window.isWindowModified()
    assert window.windowTitle().startswith("batch")

    second = open_window()
    pick_file(tmp_path / "batch.fatigue")
    second.press("Ctrl+O")
    assert second.window.document.project == window.document.project
    second.finish()
    report = pick_file(tmp_path / "report.pdf")
    second.answering("Save PDF…")
    second.press("Ctrl+R")
    text = pdf_text(report)
    assert "Competing modes" in text
    assert "50 % fail 566 MPa" in text
    assert all(f"{each.stress:g} {each.cycles:,.0f}".replace(",", " ") in text for each in specimens)
    assert not any(page.images for page in PdfReader(report).pages)

    curves = pick_file(tmp_path / "curves.csv")
    second.refocus()
    second.answering("Export…")
    second.press("Ctrl+E")
    rows = list(csv.DictReader(curves.read_text().splitlines()))
    (median,) = (
        row for row in rows if (row["curve"], row["probability"], row["cycles"]) == ("quantile", "0.5", "10000000")
    )
    assert float(median["stress"]) == printed("566.297")


def test_a_late_result_never_replaces_a_newer_one(gate, user, qtbot):
    user.example("20MnCr5")
    user.finish()
    shown = []
    user.window.fits.changed.connect(lambda: shown.append(user.window.fits.latest(user.series).series))
    gate.deaf = True
    gate.open.clear()
    user.type("650\t")
    qtbot.waitUntil(gate.waiting.is_set)
    user.type("9e5\n")
    gate.open.set()
    assert values(user.settle().fit) == values(fit_series(user.series))
    assert shown == [user.series]


def test_a_long_fit_shows_progress_and_can_be_cancelled(gate, user, qtbot):
    window = user.window
    user.example("20MnCr5")
    gate.open.clear()
    user.type("650\t9e5\n")
    qtbot.waitUntil(lambda: window.status.cancel.isVisible() and window.status.progress.value() == 25)
    QTest.mouseClick(window.status.cancel, Qt.MouseButton.LeftButton)
    assert user.settle() is None
    assert "cancelled" in plain(window.side.lead.trust)
    assert not window.status.cancel.isVisible()
    assert not window.menus.actions["export"].isEnabled()
    gate.open.set()
    user.press("F5")
    assert len(user.settle().fit.sample) == 27


def test_closing_during_a_fit_ends_the_thread(gate, user, qtbot):
    user.example("20MnCr5")
    gate.open.clear()
    user.type("650\t9e5\n")
    qtbot.waitUntil(gate.waiting.is_set)
    user.answering("Discard")
    assert user.window.close()
    assert user.window.fits.findChild(worker.Worker).isFinished()


def test_a_crash_in_a_fit_is_logged_and_loses_nothing(user, monkeypatch, caplog):
    user.example("20MnCr5")
    monkeypatch.setattr(fits, "evaluate", lambda *_: 1 / 0)
    user.type("650\t9e5\n")
    user.settle()
    assert "your data are intact" in plain(user.window.side.results.notices)
    assert "ZeroDivisionError" in caplog.text
    assert user.series.specimens[:26] == example("20MnCr5").specimens
    assert not user.window.plots.sn_view.figure.traces
