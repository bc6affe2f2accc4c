"""Nothing is lost: not to a kill, another window, or damage on disk."""

import os
import subprocess
import sys

import pytest

from fatigue_core.project.project import Project
from fatigue_core.project.storage import load_project, save_project
from tests.gui.driver import click_button
from tests.helpers import ROOT, example

pytestmark = pytest.mark.windows
_FURTHER_MOMENTS = [*((number, 0) for number in (1, 2, 3, 6, 9)), *((0, call) for call in (1, 2, 4, 5, 6, 7, 8))]


@pytest.mark.parametrize(
    ("typed", "pause_in"),
    [(4, 0), (0, 3), *(pytest.param(*each, marks=pytest.mark.slow_on_wine) for each in _FURTHER_MOMENTS)],
)
def test_a_killed_process_loses_nothing(open_window, tmp_path, typed, pause_in):
    """Killed after so many specimens, or at each flush of its first two saves."""
    save_project(Project(), tmp_path / "a.fatigue")
    command = [sys.executable, "-m", "tests.gui.typist", tmp_path, str(pause_in)]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True) as process:
        said = []
        for line in process.stdout:
            said.append(line.strip())
            if said[-1] in ("saving", str(typed)):
                break
        process.kill()
        confirmed = max(int(word) for word in [*said, *process.stdout.read().split()] if word.isdigit())
    assert load_project(tmp_path / "a.fatigue")
    user = open_window()
    user.answering("Recover")
    user.window.start(tmp_path / "a.fatigue")
    assert user.results[:confirmed] == [(300 + number, 1000 * number, False) for number in range(1, confirmed + 1)]
    assert "another window" not in user.window.banner.message.text()


def test_work_that_was_never_saved_is_offered_back_but_not_while_its_window_lives(open_window):
    first = open_window()
    first.type("500\t1e6\n")
    second = open_window()
    assert not list(second.window.safekeeping.abandoned())
    first.window.safekeeping._claim.release()
    second.answering("Recover")
    second.window.start(None)
    assert second.results == [(500, 1e6, False)]
    assert second.window.isWindowModified()
    assert second.window.document.project.log == first.window.document.project.log


def test_saved_work_leaves_no_journal(user, pick_file, tmp_path):
    user.type("500\t1e6\n")
    assert list(tmp_path.glob("recovery/*.journal"))
    pick_file(tmp_path / "a.fatigue")
    user.press("Ctrl+S")
    assert not list(tmp_path.glob("recovery/*.journal"))


def test_another_window_is_noticed_before_anything_is_overwritten(open_window, pick_file, tmp_path):
    first, path = open_window(), pick_file(tmp_path / "a.fatigue")
    first.type("500\t1e6\n")
    first.press("Ctrl+S")
    second = open_window()
    second.press("Ctrl+O")
    assert "open in another window" in second.window.banner.message.text()
    second.type("400\t5e6\n")
    second.answering("Cancel")
    second.press("Ctrl+S")
    assert len(load_project(path).series[0].specimens) == 1


def test_a_change_on_disk_is_noticed_and_kept(user, pick_file, tmp_path):
    path, theirs = pick_file(tmp_path / "a.fatigue"), Project((example("20MnCr5"),))
    user.press("Ctrl+S")
    save_project(theirs, path)
    user.type("500\t1e6\n")
    user.answering("Overwrite")
    user.press("Ctrl+S")
    assert load_project(path) == user.window.document.project
    assert load_project(tmp_path / "a.fatigue.bak") == theirs


def test_a_damaged_project_opens_as_its_previous_version(user, pick_file, tmp_path):
    path = pick_file(tmp_path / "a.fatigue")
    save_project(Project((example("20MnCr5"),)), path)
    save_project(Project(), path)
    path.write_bytes(bytes(500))
    user.answering("Open it")
    user.press("Ctrl+O")
    assert len(user.results) == 26


def test_the_log_shows_edits_and_their_undoing(user):
    def look(dialog):
        model = dialog.table.model()
        seen.extend([model.index(row, column).data() for column in (3, 4, 5)] for row in range(2))
        click_button(dialog, "Close")

    seen = []
    user.type("500\t1e6\n")
    user.click_cell(0, "stress")
    user.type("510\n")
    user.answering(look)
    user.press("Ctrl+Z", "Ctrl+H")
    assert seen == [["Stress", "510", "500"], ["Stress", "500", "510"]]
