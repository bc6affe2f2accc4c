"""Times typing and saving in the real window, without pictures and with 100 synthetic ones of 5 MB.

python packaging/bootstrap.py study pictures

It needs 2 GB of temporary space. Each time is given by the clock, and as the processor time of the window's thread,
which other programs do not disturb.
"""

import os
import sys
import tempfile
import time
from dataclasses import replace
from itertools import count, pairwise
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtWidgets import QApplication

from fatigue_core.data.notices import InputError
from fatigue_core.data.pictures import Outline, Scale
from fatigue_core.presentation.evaluation import evaluate
from fatigue_core.presentation.report import Contents, build_report
from fatigue_core.project.pictures import edits
from fatigue_core.project.project import Project
from fatigue_gui.export.pages import Pages
from fatigue_gui.main_window import MainWindow
from fatigue_gui.pictures.decoding import read_picture
from tests import synthetic_pictures as synthetic
from tests.gui.photographer import circle
from tests.studies.speed import LINE, simulated
from tests.studies.window import megabytes

# At 16 bits, this makes 5.1 MB.
WIDTH = 1840
_NUMBERS = count()


def clocks():
    return 1000 * np.array([time.perf_counter(), time.thread_time()])


def timed(work):
    started = clocks()
    work()
    return clocks() - started


def show(what, times):
    print(f"| {what} | {times[0]:.1f} ms | {times[1]:.1f} ms |", flush=True)


def until(condition):
    """Runs the event loop, and gives its longest gap."""
    loop, beats = QEventLoop(), [clocks()]
    heartbeat = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    heartbeat.timeout.connect(lambda: (beats.append(clocks()), condition() and loop.quit()))
    heartbeat.start()
    loop.exec()
    heartbeat.stop()
    return np.max([later - earlier for earlier, later in pairwise(beats)], axis=0)


def rest(window):
    backlogs = (window.menus.pictures.adder.backlog, window.safekeeping.pictures.backlog)
    return until(lambda: not any(each.is_busy for each in (window.fits, *backlogs)))


def type_and_save(window, what):
    model, times = window.table.specimens, []

    def enter():
        model.setData(model.index(3, model.columns.index("cycles")), str(100_000 + next(_NUMBERS)))
        window.fits.cancel()

    for _ in range(15):
        times.append([timed(enter), timed(enter), timed(window.menus.files.save)])
        rest(window)
    for name, each in zip(("First edit after a save", "Further edit", "Save"), np.median(times, axis=0), strict=True):
        show(f"{name}, {what}", each)


def measured(specimen):
    """With three freehand outlines on its first picture."""
    specimen = edits.with_scale(specimen, 0, Scale((0.0, 0.0), (460.0, 0.0), 100.0))
    for feature in synthetic.RADII:
        specimen = edits.with_outline(specimen, 0, Outline.through(feature, (WIDTH * circle(feature, 150)).tolist()))
    return specimen


def time_refusals(folder, sound):
    (folder / "cut.tif").write_bytes(sound.read_bytes()[:4_000_000])
    (folder / "wide.tif").write_bytes(synthetic.tiff(np.zeros((2000, 2000), np.uint8), tags={256: 10**4, 257: 10**4}))
    with (folder / "huge.tif").open("wb") as file:
        file.truncate(10**9)

    def refuse(name):
        try:
            read_picture(folder / name)
        except InputError:
            return
        sys.exit(f"{name} was not refused.")

    times = [timed(lambda name=name: refuse(name)) for name in ("cut.tif", "wide.tif", "huge.tif")]
    show("Refusal, slowest of three kinds", np.max(times, axis=0))


def main(folder):
    if sys.platform.startswith("linux") and not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    samples = synthetic.twelve_bits(synthetic.surface(WIDTH))
    files = [synthetic.save(folder / "source" / f"{n}.tif", np.roll(samples, n, axis=1)) for n in range(100)]
    window = MainWindow(QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat), folder / "recovery")
    window.showNormal()
    window.resize(1280, 720)
    document, commands, path = window.document, window.menus.pictures, folder / "work.fatigue"
    series = simulated(LINE, 40)
    series = replace(series, analysis=replace(series.analysis, design_curve=False))
    window.menus.files.load(Project((series,)), path)
    rest(window)
    print("| What | By the clock | Window's thread |")
    type_and_save(window, "no pictures")
    before, started = megabytes(), clocks()
    commands.adder.add([(file, number % 40) for number, file in enumerate(files)], document.series)
    show("Longest stall while 100 are added", until(lambda: not commands.adder.backlog.is_busy))
    show("Adding them", clocks() - started)
    document.edit_series("", replace(document.series, specimens=tuple(map(measured, document.series.specimens))))
    rest(window)
    started = clocks()
    show("First save", timed(window.menus.files.save))
    show("Longest stall while the originals follow", rest(window))
    show("Until they have all arrived", clocks() - started)
    type_and_save(window, "100 pictures")
    print(f"| Project file | {path.stat().st_size / 1e6:.1f} MB | |")
    print(f"| Memory added | {megabytes() - before:.0f} MB | |")
    show("Open", timed(lambda: window.menus.files.open_project(path)))
    rest(window)
    commands.view()
    until(lambda: not commands.viewer.task.is_busy)
    started = clocks()
    commands.viewer.next.click()
    until(lambda: not commands.viewer.task.is_busy)
    show("Next specimen in the viewer, until its original shows", clocks() - started)
    commands.viewer.canvas.zoom_by(3)
    show("Redraw of the viewer", np.median([timed(commands.viewer.canvas.repaint) for _ in range(9)], axis=0))
    contents, started = Contents([evaluate(document.series)]), clocks()
    pdf = Pages.of(build_report(contents, document.project)).pdf()
    show(f"Report, {len(pdf) / 1e6:.0f} MB", clocks() - started)
    time_refusals(folder, files[0])
    document.undo_stack.setClean()
    window.close()
    application.processEvents()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
