"""The window's language, and the report's."""

import os
import subprocess
import sys
from dataclasses import replace

import pytest
from PySide6.QtCore import QProcess
from PySide6.QtWidgets import QMenu

from fatigue_core.data.language import speaking
from fatigue_gui.app import window_language
from fatigue_gui.languages import find_language
from fatigue_gui.typed import typed_number, typed_percentages
from tests.gui.driver import click_button
from tests.helpers import ROOT, pdf_text

RESULTS = "400.5\t1e5\n350\t4e5\n340\t9e5\n300\t3e6\n"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows takes its language from no variable")
def test_on_a_german_system_all_is_german_and_nothing_is_clipped(tmp_path):
    homes = dict.fromkeys(("HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"), str(tmp_path))
    environment = {**os.environ, **homes, "PYTHONPATH": os.pathsep.join(sys.path), "LANGUAGE": "de_DE"}
    command = [sys.executable, "-m", "tests.gui.german_window"]
    printed = subprocess.check_output(command, cwd=ROOT, env=environment | {"LC_ALL": "de_DE.UTF-8"}, timeout=300)
    assert printed.decode().splitlines() == ["'&Datei'"]


def test_the_menu_overrides_the_system_and_offers_a_restart(user, monkeypatch):
    started = []
    monkeypatch.setattr(QProcess, "startDetached", lambda *command: started.append(command))
    (menu,) = (each for each in user.window.findChildren(QMenu) if each.title() == "L&anguage")
    user.window._settings.setValue("language", "en")
    menu.aboutToShow.emit()
    user.answering("Neu starten")
    next(action for action in menu.actions() if action.text() == "Deutsch").trigger()
    assert (window_language(user.window._settings).code, len(started), user.window.isVisible()) == ("de", 1, False)


def test_the_reports_language_is_chosen_apart_and_kept_with_the_project(user, pick_file, tmp_path):
    def save_in_german(dialog):
        user.choose(dialog.form.language, "de")
        click_button(dialog, "Save PDF…")

    user.type(RESULTS)
    user.finish()
    path = pick_file(tmp_path / "report.pdf")
    user.answering(save_in_german)
    user.window.menus.actions["report"].trigger()
    text = pdf_text(path)
    assert all(each in text for each in ("Reihe 1", "400,5", "Schwingspielzahl N", "Seite 1 von"))
    assert user.window.document.project.report.language == "de"


def test_a_language_that_this_pc_lacks_is_named_and_kept(user):
    def look(dialog):
        user.wait_for_task(dialog)
        assert "lacks the language “tlh”" in dialog.message.text()
        dialog.reject()

    user.type(RESULTS)
    document = user.window.document
    document.edit("", replace(document.project, report=replace(document.project.report, language="tlh")))
    user.finish()
    user.answering(look)
    user.window.menus.actions["report"].trigger()
    assert document.project.report.language == "tlh"


def test_a_german_window_takes_a_decimal_comma_on_an_english_pc(user):
    with speaking(find_language("de")):
        user.type("1,250\t2,5e6\n1.250\t1e6\n")
        assert [each.stress for each in user.series.specimens] == [1.25, 1.25]
        assert user.cell(0, "stress").data() == "1,25"
        assert typed_percentages("2,5; 50") == (0.025, 0.5)
    assert typed_number("1,250") == 1250
    assert user.window.document.project.log[0].new == "stress 1.25"
