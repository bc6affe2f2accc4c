"""What a rig PC does to files: backup tools, shares, USB sticks and power cuts."""

import getpass
import os
import re
import stat
import subprocess
import sys
from datetime import datetime

import pytest

from fatigue_core.project import saved_copies
from fatigue_core.project.journal import Journal, read_journal
from fatigue_core.project.project import Project
from fatigue_core.project.storage import load_project, save_project
from fatigue_gui import oldest_windows, safekeeping
from fatigue_gui.claim import Claim
from fatigue_gui.cli import main
from fatigue_gui.commands import files
from tests.gui.driver import click_button
from tests.helpers import ROOT, series_of
from tests.holding import held

pytestmark = pytest.mark.windows
PROJECT = Project((series_of((400, 1e5)),))
FOREIGN_LOCK = b"4242\nGigacycle\nRIG-2\n0123456789abcdef\n\n"


@pytest.fixture
def path(tmp_path, pick_file):
    save_project(PROJECT, tmp_path / "a.fatigue")
    return pick_file(tmp_path / "a.fatigue")


def warning(user):
    return "" if user.window.banner.isHidden() else user.window.banner.message.text()


def reading(said, button):
    return lambda dialog: (said.append(dialog.text()), click_button(dialog, button))


@pytest.mark.parametrize("error", [MemoryError, ZeroDivisionError, None])
def test_a_recovery_that_fails_is_told_and_the_project_opens(user, path, tmp_path, monkeypatch, error):
    def failing(_):
        raise error

    (tmp_path / "recovery").mkdir()
    (tmp_path / "recovery" / "old.journal").write_bytes(bytes(728))
    if error:
        monkeypatch.setattr(files, "read_journal", failing)
    user.window.start(path)
    assert user.results == [(400, 1e5, False)]
    assert "unsaved work" in warning(user)
    assert [file.name for file in tmp_path.glob("recovery/*")] == ["old.journal" if error else "old.damaged"]


@pytest.mark.parametrize("answer", ["Take it over", "Cancel"])
def test_a_lock_of_another_pc_is_named_and_can_be_taken_over(user, path, tmp_path, answer):
    lock, said = tmp_path / ".a.fatigue.lock", []
    lock.write_bytes(FOREIGN_LOCK)
    os.utime(lock, (datetime(2025, 3, 4, 17, 30).timestamp(),) * 2)
    (tmp_path / ".a.fatigue.user").write_text("anna")
    user.answering(reading(said, answer))
    user.press("Ctrl+O")
    assert "by anna on the PC RIG-2 at 2025-03-04 17:30" in said[0]
    assert user.results == [(400, 1e5, False)]
    assert ("RIG-2" in warning(user)) == (b"RIG-2" in lock.read_bytes()) == (answer == "Cancel")
    if answer == "Cancel":
        user.answering(reading(said, "Overwrite"))
    assert user.window.menus.files.save()
    assert (tmp_path / ".a.fatigue.user").read_text() == getpass.getuser()
    user.window.menus.files.release()
    assert not list(tmp_path.glob(".*"))


@pytest.mark.parametrize("content", [b"", bytes(70)])
def test_a_lock_that_a_power_cut_has_wiped_lapses(user, path, tmp_path, content):
    (tmp_path / ".a.fatigue.lock").write_bytes(content)
    user.press("Ctrl+O")
    assert not warning(user)
    assert Claim(path).holder().is_here


@pytest.mark.parametrize("content", [bytes(70), FOREIGN_LOCK])
def test_no_dead_lock_hides_unsaved_work(user, tmp_path, content):
    Journal(tmp_path / "recovery" / "old.journal").record(PROJECT, None, None)
    (tmp_path / "recovery" / ".old.journal.lock").write_bytes(content)
    user.answering("Recover")
    user.window.start(None)
    assert user.results == [(400, 1e5, False)]


def test_a_living_lock_is_hidden_and_cannot_be_taken_over(path, tmp_path):
    claim = Claim(path)
    assert claim.holder() is None
    assert not Claim(path).take_over()
    marks = [file for file in tmp_path.iterdir() if file != path]
    assert marks and all(file.name.startswith(".") for file in marks)
    assert sys.platform != "win32" or all(file.stat().st_file_attributes & stat.FILE_ATTRIBUTE_HIDDEN for file in marks)
    claim.release()


def test_a_held_journal_is_told_and_caught_up_with(user, tmp_path, monkeypatch):
    monkeypatch.setattr(safekeeping, "PATIENCE_SECONDS", 0)
    keeping = user.window.safekeeping
    keeping.retry.setInterval(20)
    user.type("500\t1e6\n")
    (journal,) = tmp_path.glob("recovery/*.journal")
    with held(journal):
        user.type("400\t5e6\n")
        user.window.banner.show_notices([])
        assert "Another program" in warning(user)
    user.qtbot.waitUntil(lambda: keeping.is_safe)
    assert not warning(user)
    assert read_journal(journal).project == user.window.document.project


def test_a_journal_that_is_held_during_a_save_is_removed_afterwards(user, path, tmp_path):
    user.window.safekeeping.retry.setInterval(20)
    user.type("500\t1e6\n")
    (journal,) = tmp_path.glob("recovery/*.journal")
    with held(journal):
        user.press("Ctrl+S")
    user.qtbot.waitUntil(lambda: not journal.exists())


def test_the_journal_stays_while_the_save_is_not_known_to_be_stored(user, path, tmp_path, monkeypatch):
    def flush(_descriptor):
        if path.exists():
            raise OSError(5, "Input/output error")

    path.unlink()
    user.type("500\t1e6\n")
    monkeypatch.setattr(os, "fsync", flush)
    user.press("Ctrl+S")
    assert user.window.isWindowModified() and "check the drive" in warning(user)
    assert read_journal(*tmp_path.glob("recovery/*.journal")).project == user.window.document.project


@pytest.mark.parametrize("fate", ["stored", "changed by someone", "as before", "zeros", "gone"])
def test_a_save_that_a_usb_stick_loses_is_offered_back(open_window, path, monkeypatch, fate):
    monkeypatch.setattr(saved_copies, "on_one_drive", lambda *_: False)
    first, before, said = open_window(), path.read_bytes(), []
    first.window.start(path)
    for row in ("500\t1e6\n", "450\t3e6\n"):
        first.click_cell(len(first.results), "stress")
        first.type(row)
        first.press("Ctrl+S")
    saved = first.window.document.project
    first.window.close()
    if fate == "changed by someone":
        save_project(saved := Project(PROJECT.series, log=saved.log * 2), path)
    elif fate != "stored":
        path.unlink() if fate == "gone" else path.write_bytes(before if fate == "as before" else bytes(900))
    second = open_window()
    second.answering(reading(said, "Recover"))
    second.window.start(path)
    assert second.window.document.project == saved
    assert bool(said) == second.window.isWindowModified() == (fate in ("as before", "zeros", "gone"))


def test_work_recovered_after_its_own_save_is_no_clash(user, path, tmp_path):
    Journal(tmp_path / "recovery" / "old.journal").record(PROJECT, path, "of the version before")
    user.answering("Recover", "Cancel")
    user.window.start(path)
    assert user.window.menus.files.save()
    assert load_project(path) == PROJECT


@pytest.mark.parametrize("version", [(6, 3, 9600), (10, 0, 17134)])
def test_an_old_windows_gets_a_plain_message(monkeypatch, capsys, version):
    monkeypatch.setattr(oldest_windows, "windows_version", lambda: version)
    assert main([]) == 2
    assert "Windows 10, version 1809" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        oldest_windows.leave_if_too_old()


def test_the_installer_asks_for_the_same_windows():
    (stated,) = re.findall(r"^MinVersion=(.*)$", (ROOT / "packaging" / "installer.iss").read_text(), re.MULTILINE)
    assert tuple(map(int, stated.split("."))) == oldest_windows.OLDEST_WINDOWS


def test_all_of_the_window_has_the_bundled_font_and_no_label_is_clipped(tmp_path):
    platform = "windows" if sys.platform == "win32" else "offscreen"
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "QT_QPA_PLATFORM": platform}
    command = [sys.executable, "-m", "tests.gui.lettering", tmp_path]
    assert subprocess.check_output(command, cwd=ROOT, env=environment, timeout=300).decode().splitlines() == ["done"]
