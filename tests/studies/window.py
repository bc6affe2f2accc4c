"""Times the real window, and watches its memory. Memory is read on Linux only.

python packaging/bootstrap.py study window
"""

import gc
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from itertools import cycle, pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fatigue_core.models import MODELS
from fatigue_core.project.project import Project
from fatigue_gui.main_window import MainWindow
from fatigue_resources import EXAMPLES
from tests.helpers import analysed, example
from tests.studies.speed import LINE, simulated
from tests.studies.timing import milliseconds, show

_UNTIL_PAINTED = """
import os, sys
from PySide6.QtWidgets import QApplication
QApplication.exec = lambda self: (self.processEvents(), os._exit(0))
from fatigue_gui.cli import main
main([])
"""


def wait_for(window, condition):
    """Runs the event loop proper: QTest.qWait would hold the interpreter lock and starve the worker."""
    loop = QEventLoop()
    window.redraw.finished.connect(loop.quit)
    while window.redraw.is_under_way or not condition():
        loop.exec()
    window.redraw.finished.disconnect(loop.quit)


def time_typing(window, series):
    """From Enter to the painted curve, and the longest gap in the event loop until all work is done."""
    window.document.load(Project((series,)), None)
    latencies, stalls, beats = [], [], []
    heartbeat = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    heartbeat.timeout.connect(lambda: beats.append(time.perf_counter()))
    heartbeat.start()
    for specimen in [each for each in series.specimens if not each.runout][:5]:
        window.table.select_specimens((series.specimens.index(specimen),))
        model = window.table.model()
        window.table.setCurrentIndex(model.index(window.table.currentIndex().row(), model.columns.index("cycles")))
        for digit in f"{specimen.cycles * 1.1:.0f}":
            QTest.keyClick(window.focusWidget(), digit)
        wait_for(window, lambda: not window.fits.is_busy)
        QApplication.processEvents()
        beats[:] = [time.perf_counter()]
        QTest.keyClick(window.focusWidget(), Qt.Key.Key_Return)
        wait_for(window, lambda: window.fits.current(window.document.series))
        QApplication.processEvents()
        latencies.append(time.perf_counter() - beats[0])
        wait_for(window, lambda: not window.fits.is_busy)
        QApplication.processEvents()
        stalls.append(max(later - earlier for earlier, later in pairwise([*beats, time.perf_counter()])))
    return 1000 * statistics.median(latencies), 1000 * max(stalls)


def forty_specimens(model):
    """The example that suits the model, cut or repeated with slightly longer lives."""
    series = next(
        (each for title in EXAMPLES if (each := example(title.title)).analysis.model == model and each.specimens), None
    )
    series = series or analysed(example("20MnCr5"), model)
    specimens = (
        replace(each, specimen=f"S{number}", cycles=each.cycles * (1 if each.runout else 1 + number / 200))
        for number, each in zip(range(40), cycle(series.specimens))
    )
    return replace(series, specimens=tuple(specimens))


def megabytes():
    status = Path("/proc/self/status")
    return int(re.search(r"VmRSS:\s*(\d+)", status.read_text())[1]) / 1000 if status.exists() else float("nan")


def edit_often(window, count):
    document = window.document
    for number in range(count):
        first, *rest = document.series.specimens
        document.edit_series("edit", replace(document.series, specimens=(replace(first, cycles=1e8 + number), *rest)))
        wait_for(window, lambda: window.fits.current(document.series))
        QApplication.processEvents()
    wait_for(window, lambda: not window.fits.is_busy)
    gc.collect()


def main(folder):
    if sys.platform.startswith("linux") and not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    print("| What | Measured | Target |")
    start = [sys.executable, "-c", _UNTIL_PAINTED]
    # Warm means that the byte code is cached too.
    warm = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    show("First window, warm", milliseconds(lambda: subprocess.run(start, check=True, env=warm), 5), 1200)
    application = QApplication([])
    window = MainWindow(QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat), folder)
    window.showNormal()
    window.resize(1280, 720)
    window.activateWindow()
    window.document.load(Project((example("20MnCr5"),)), None)
    edit_often(window, 100)
    show("Memory with an example open", before := megabytes(), 300, "MB")
    edit_often(window, 1000)
    show("Growth over 1,000 further edits, all undoable", megabytes() - before, unit="MB")
    for model in MODELS:
        latency, stall = time_typing(window, forty_specimens(model))
        if model in ("auto", "basquin", "duplex"):
            show(f"Enter to curve, `{model}`, 40 specimens", latency, 200 if model == "auto" else 150)
        show(f"Longest stall, `{model}`, 40 specimens", stall, 50)
    latency, stall = time_typing(window, simulated(LINE, 10_000))
    show("Enter to curve, `basquin`, 10,000", latency)
    show("Its longest stall", stall)
    window.document.undo_stack.setClean()
    window.close()
    application.processEvents()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
