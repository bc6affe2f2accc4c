"""Is anything lost that the window had shown?

crashes kill [KILLS [SEED]]   kills the window while it types, imports and saves; the next one recovers
crashes full FOLDER [TRIALS]  works on a disk that runs full; FOLDER is an empty drive of a few MB
crashes memory                the peak memory of recovering each example and evaluating it
"""

import ctypes
import multiprocessing
import os
import random
import shutil
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import scipy.special  # noqa: F401 (loaded once, before the forks)
from PySide6.QtCore import QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fatigue_core import Analysis, Series
from fatigue_core.data.notices import InputError
from fatigue_core.project.journal import Journal, read_journal
from fatigue_core.project.project import Project
from fatigue_core.project.storage import fingerprint_of, load_project, save_project
from fatigue_gui.commands import files, imports
from fatigue_gui.main_window import MainWindow
from fatigue_gui.table.model import ALL_COLUMNS
from fatigue_resources import EXAMPLES

ACTIVITIES = ("typing", "importing", "saving")
_KILLS_A_PROJECT = 20
_START = Project((Series(analysis=Analysis(design_curve=False)),))
_PROCESSES = multiprocessing.get_context("spawn" if sys.platform == "win32" else "fork")


def state(project):
    """Without the log, whose times are not known before the edit."""
    return fingerprint_of(replace(project, log=()))


class Technician:
    """Works the real window, and gives the first answer to every question."""

    def __init__(self, folder, seed):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        self.application = QApplication.instance() or QApplication([])
        self.questions, self.random, self.folder = [], random.Random(seed), folder
        files.choose = lambda _window, question, _text, answers: self.questions.append(question) or answers[0]
        imports.accepted = lambda dialog: dialog.append.click() or True
        self.window = MainWindow(QSettings(str(folder / "a.ini"), QSettings.Format.IniFormat), folder / "recovery")
        self.window.show()
        self.window.activateWindow()
        QTest.qWaitForWindowActive(self.window)
        # Where the tables to import are made; None is the system's place for temporary files.
        self.document, self.scratch = self.window.document, None
        self.window.start(folder / "a.fatigue")

    def result(self):
        stress = self.random.randrange(300, 600)
        return stress, round(10 ** self.random.gauss(6, 0.2) * (400 / stress) ** 6)

    def typing(self):
        table, rows = self.window.table, len(self.document.series.specimens)
        table.setFocus()
        row = self.random.randrange(rows) if rows and self.random.random() < 0.3 else rows
        table.setCurrentIndex(table.model().index(row, ALL_COLUMNS.index("stress")))
        for char in "{}\t{}\n".format(*self.result()):
            QTest.keyClick(self.window.focusWidget(), {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(char, char))
        if self.random.random() < 0.1:
            self.document.undo_stack.undo()

    def importing(self):
        with tempfile.TemporaryDirectory(dir=self.scratch) as scratch:
            rows = ["{},{},0".format(*self.result()) for _ in range(self.random.randrange(2, 12))]
            (table := Path(scratch, "rig.csv")).write_text("\n".join(["stress,cycles,runout", *rows]))
            self.window.menus.imports.import_path(table)

    def saving(self):
        return self.window.menus.files.save()

    def leave(self):
        self.document.undo_stack.setClean()
        self.window.close()
        self.window.deleteLater()


def work_until_killed(folder, seed, pipe):
    technician = Technician(folder, seed)
    document, technician.scratch = technician.document, folder
    # A banner now, or a question later, would be a false alarm about a dead lock or a change on disk.
    pipe.send(("opened", (state(document.project), technician.window.banner.isVisible())))
    change_to = document.change_to
    document.change_to = lambda project, key: (pipe.send(("editing", state(project))), change_to(project, key))
    document.changed.connect(lambda: pipe.send(("shown", state(document.project))))
    while True:
        for activity in technician.random.sample(ACTIVITIES, 3):
            technician.questions.clear()
            pipe.send((activity, state(document.project)))
            start = time.perf_counter()
            getattr(technician, activity)()
            pipe.send(("done", (activity, time.perf_counter() - start, len(technician.questions))))
            technician.application.processEvents()


class Witness:
    """What a window has said before its end, and so what may be found after it."""

    def __init__(self, tally, seconds):
        self.tally, self.seconds, self.activity = tally, seconds, "between"
        self.recoverable, self.saved = {state(_START)}, {state(_START)}

    def hear(self, kind, value):
        if kind == "opened":
            self.tally["lost"] += value[0] not in self.recoverable
            self.tally["false alarms"] += value[1]
        if kind in ("opened", "shown"):
            self.recoverable = {value[0] if kind == "opened" else value}
            self.tally["edits shown"] += kind == "shown"
        elif kind == "editing":
            self.recoverable.add(value)
        elif kind == "done":
            self.activity, self.seconds[value[0]] = "between", value[1]
            self.tally["false alarms"] += value[2]
            if value[0] == "saving":
                self.saved = set(self.recoverable)
        else:
            self.activity = kind
            self.saved |= {value} if kind == "saving" else set()


def saved_state(folder):
    """None if the project or its previous version is damaged."""
    with suppress(InputError):
        for previous in folder.glob("*.bak"):
            load_project(previous)
        return state(load_project(folder / "a.fatigue"))
    return None


def kill_once(folder, seed, witness, target):
    """At a random moment of the `target` activity. Without one, as soon as the window has opened."""
    pipe, its_end = _PROCESSES.Pipe(duplex=False)
    process = _PROCESSES.Process(target=work_until_killed, args=(folder, seed, its_end))
    process.start()
    its_end.close()
    chance = random.Random(f"moment {seed}")
    for _ in range(chance.choice([1, 1, 2]) if target else 1):
        while (message := pipe.recv())[0] != (target or "opened"):
            witness.hear(*message)
        witness.hear(*message)
    time.sleep(chance.uniform(0, witness.seconds.get(target, 0.02)))
    process.kill()
    process.join()
    with suppress(EOFError, OSError):
        while True:
            witness.hear(*pipe.recv())


def kill(kills="1000", first_seed="0"):
    end = int(first_seed) + int(kills)
    tally, seconds = Counter({"lost": 0, "damaged": 0, "false alarms": 0}), {}
    for first in range(int(first_seed), end, _KILLS_A_PROJECT):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            folder, witness = Path(scratch), Witness(tally, seconds)
            save_project(_START, folder / "a.fatigue")
            for seed in range(first, min(first + _KILLS_A_PROJECT, end)):
                kill_once(folder, seed, witness, ACTIVITIES[seed % 3])
                tally[f"killed {witness.activity}"] += 1
                tally["damaged"] += saved_state(folder) not in witness.saved
            kill_once(folder, -1, witness, None)
        print(f"{seed + 1 - int(first_seed)} kills: {dict(sorted(tally.items()))}", flush=True)
    return tally["lost"] + tally["damaged"] + tally["false alarms"]


def recoverable(folder):
    journals = list(folder.glob("recovery/*.journal"))
    return state(read_journal(journals[0]).project if journals else load_project(folder / "a.fatigue"))


def fill(file, leaving):
    with suppress(OSError), file.open("wb", buffering=0) as ballast:
        while ballast.write(bytes(4096)):
            pass
    os.truncate(file, max(file.stat().st_size - leaving, 0))


def full(drive, trials="100"):
    if shutil.disk_usage(drive).total > 50e6:
        sys.exit("This fills the drive. Give one of a few MB, such as `mount -t tmpfs -o size=1m tmpfs FOLDER` makes.")
    tally = Counter(dict.fromkeys(("lost without a warning", "damaged", "not caught up"), 0))
    for seed in range(int(trials)):
        with tempfile.TemporaryDirectory(dir=drive, ignore_cleanup_errors=True) as scratch:
            folder = Path(scratch)
            save_project(_START, folder / "a.fatigue")
            technician, saved = Technician(folder, seed), state(_START)
            window, chance = technician.window, technician.random
            for step in range(12):
                if step == seed % 6:
                    fill(folder / "ballast", chance.randrange(0, 12000))
                succeeded = getattr(technician, activity := chance.choice(ACTIVITIES))()
                shown = state(window.document.project)
                saved = shown if succeeded else saved
                tally["saves refused"] += activity == "saving" and not succeeded
                tally["damaged"] += saved_state(folder) != saved
                if recoverable(folder) != shown:
                    tally["warned" if window.banner.isVisible() else "lost without a warning"] += 1
            (folder / "ballast").unlink()
            window.safekeeping.retry.start(0)
            QTest.qWait(20)
            caught_up = recoverable(folder) == shown and technician.saving() and saved_state(folder) == shown
            tally["not caught up"] += not caught_up
            technician.leave()
    print(f"{trials} full disks: {dict(tally)}")
    return tally["lost without a warning"] + tally["damaged"] + tally["not caught up"]


def peak_mb():
    if sys.platform == "win32":
        counters = (ctypes.c_size_t * 9)()
        ctypes.windll.psapi.GetProcessMemoryInfo(ctypes.c_void_p(-1), counters, ctypes.sizeof(counters))
        return counters[1] / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6


def recover_and_evaluate(example):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        Journal(folder / "recovery" / "a.journal").record(load_project(example.path), folder / "a.fatigue", None)
        technician = Technician(folder, 0)
        while technician.window.fits.is_busy:
            technician.application.processEvents()
            time.sleep(0.05)
        print(f"{example.title}: {peak_mb():.0f} MB", flush=True)
        technician.leave()


def memory():
    for example in EXAMPLES:
        process = multiprocessing.get_context("spawn").Process(target=recover_and_evaluate, args=(example,))
        process.start()
        process.join()


if __name__ == "__main__":
    if not sys.argv[1:] or sys.argv[1] not in ("kill", "full", "memory"):
        sys.exit(__doc__)
    sys.exit(bool({"kill": kill, "full": full, "memory": memory}[sys.argv[1]](*sys.argv[2:])))
