"""Series, files and the window's memory."""

import logging
import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from fatigue_core.project.storage import load_project
from fatigue_gui import error_log
from fatigue_gui.theme import DARK, current_theme
from tests.gui.driver import click_button, plain

pytestmark = pytest.mark.windows

TABLE = "stress,cycles,runout\n400,1e5,0\n350,4e5,0\n300,3e6,0\n280,1e7,1\n"


@pytest.mark.parametrize(("answer", "stress"), [("Convert", pytest.approx(72.5189)), ("Relabel", 500)])
def test_changing_the_unit_asks(user, answer, stress):
    def describe(dialog):
        dialog.name.setText("Batch A")
        dialog.conditions["frequency"].setText("20 kHz")
        dialog.unit.show_value("ksi")
        click_button(dialog, "OK")

    user.type("500\t1e6\n")
    user.answering(describe, answer)
    user.press("Ctrl+L")
    assert (user.series.unit, user.results[0][0]) == ("ksi", stress)
    assert user.series.conditions == {"frequency": "20 kHz"}
    assert user.window.table_pane.tabs.tabText(0) == "Batch A"


def test_undo_returns_to_the_series_that_it_changes(user):
    user.type("500\t1e6\n")
    user.press("Ctrl+T")
    user.type("300\t2e6\n")
    user.press("Ctrl+PgUp")
    assert user.results == [(500, 1e6, False)]
    user.press("Ctrl+Z")
    assert user.results == [(300, None, False)]


def test_a_dropped_table_joins_the_project_in_one_step(user, tmp_path):
    user.type("500\t1e6\n")
    (tmp_path / "batch.csv").write_text(TABLE)
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "batch.csv")])
    drop = QDropEvent(
        QPointF(), Qt.DropAction.CopyAction, data, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    )
    user.answering("Import")
    user.window.dropEvent(drop)
    user.qtbot.waitUntil(lambda: len(user.window.document.project.series) == 2)
    user.refocus()
    assert [series.name for series in user.window.document.project.series] == ["Series 1", "batch"]
    user.press("Ctrl+Z")
    assert len(user.window.document.project.series) == 1


def test_a_table_without_outcomes_asks_for_the_limit(user, pick_file, tmp_path):
    pick_file(tmp_path / "rig.csv").write_text("stress,cycles\n400,1e5\n300,3e6\n280,10000137\n270,10000020\n")
    user.answering("Import")
    user.press("Ctrl+O")
    assert [row[2] for row in user.results] == [False, False, True, True]


def test_the_import_dialog_takes_the_users_roles_and_appends(user, pick_file, tmp_path):
    def answer(dialog):
        assert dialog.outcome is None
        for column, role in enumerate(("stress", "cycles", "failed")):
            dialog.preview.boxes[column].chosen.emit(role)
        assert [dialog.preview.item(row, 0).text() for row in (1, 2, 3)] == ["failure", "run-out", "incomplete"]
        assert "Row 4" in plain(dialog.notices)
        dialog.append.click()
        click_button(dialog, "Import")

    user.type("500\t1e6\n")
    pick_file(tmp_path / "rig.csv").write_text("foo,bar,baz\n400,1e5,1\n300,1e7,0\n280,oops,1\n")
    user.answering(answer)
    user.press("Ctrl+I")
    assert user.results == [(500, 1e6, False), (400, 1e5, False), (300, 1e7, True), (280, None, False)]


def test_an_opened_table_is_never_saved_over(user, pick_file, tmp_path):
    source = pick_file(tmp_path / "batch.csv")
    source.write_text(TABLE)
    user.press("Ctrl+O", "Ctrl+S")
    assert source.read_text() == TABLE
    assert len(load_project(tmp_path / "batch.csv.fatigue").series[0].specimens) == 4


def test_an_unreadable_file_leaves_the_project_alone(user, pick_file, tmp_path):
    user.type("500\t1e6\n")
    pick_file(tmp_path / "broken.fatigue").write_text("{")
    user.press("Ctrl+O")
    assert "broken.fatigue is damaged" in user.window.banner.message.text()
    assert user.results == [(500, 1e6, False)]


def test_the_window_stays_open_if_saving_fails_or_the_user_cancels(user, pick_file, tmp_path):
    user.type("500\t1e6\n")
    user.answering("Cancel")
    assert not user.window.close()
    pick_file(tmp_path / "gone" / "a.fatigue")
    user.answering("Save")
    assert not user.window.close()
    assert "cannot be written" in user.window.banner.message.text()


def test_theme_and_recent_files_are_remembered(open_window, pick_file, tmp_path):
    first = open_window()
    path = pick_file(tmp_path / "a.fatigue")
    first.press("Ctrl+S")
    first.window.menus.actions["dark"].trigger()
    first.window.close()
    second = open_window()
    assert second.window.menus.files.recent() == [path]
    assert current_theme() is DARK


def test_an_unexpected_error_is_shown_briefly_and_logged(user, monkeypatch, tmp_path):
    monkeypatch.setattr(error_log, "log_file", lambda: tmp_path / "errors.log")
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(logging.getLogger(), "handlers", [])
    error_log.catch_unexpected_errors(user.window.banner.warn)
    sys.excepthook(KeyError, KeyError("the cause"), None)
    logging.getLogger().handlers[0].close()
    assert "Your data are intact" in user.window.banner.message.text()
    assert "the cause" in (tmp_path / "errors.log").read_text()
