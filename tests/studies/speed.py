"""Times the fits and the window against their targets.

python packaging/bootstrap.py study speed
"""

import os
import statistics
import sys
import tempfile
import time
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from threadpoolctl import threadpool_limits

from fatigue_core import Series, fit_series
from fatigue_core.estimation.simulation import simulate
from fatigue_core.project.project import Project
from fatigue_gui.main_window import MainWindow
from tests.campaigns import known_curve
from tests.helpers import analysed, example


def milliseconds(work, repeats=15):
    times = []
    for _ in range(repeats + 1):
        started = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - started))
    return statistics.median(times[1:])


def show(what, measured, target):
    print(f"{what:<58}{measured:8.1f} ms   target {target} ms", flush=True)


def campaigns():
    curve = known_curve("basquin", {"a": 30, "b": -9.5, "sigma": 0.25})
    line = Series(specimens=simulate(curve, np.repeat([270, 290, 320, 360, 400], 6), 1e7, np.random.default_rng(0)))
    titanium = example("Ti-6Al-4V")
    titanium = replace(titanium, specimens=titanium.specimens[:39])
    return {
        "basquin, 30 specimens": (line, 1),
        "duplex, 39 specimens with origins": (titanium, 50),
        "duplex, 39 specimens without": (analysed(titanium, "duplex", origins="ignore"), 300),
        "competing, 26 specimens": (example("20MnCr5"), 50),
    }


def wait_for(window, condition):
    """Runs the event loop proper: QTest.qWait would hold the interpreter lock and starve the worker."""
    loop = QEventLoop()

    def check():
        if condition():
            loop.quit()

    window.fits.changed.connect(check)
    if not condition():
        loop.exec()
    window.fits.changed.disconnect(check)


def time_typing(window, series):
    """From Enter to the painted curve, and the longest gap in the event loop until all work is done."""
    window.document.load(Project((series,)), None)
    latencies, stalls, beats = [], [], []
    heartbeat = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    heartbeat.timeout.connect(lambda: beats.append(time.perf_counter()))
    heartbeat.start()
    for specimen in [each for each in series.specimens if not each.runout][:9]:
        window.table.select_specimens((series.specimens.index(specimen),))
        QTest.keyClick(window.table, Qt.Key.Key_Right)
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


def main():
    threadpool_limits(1)
    for name, (series, target) in campaigns().items():
        show(f"Fit: {name}", milliseconds(lambda series=series: fit_series(series)), target)
    if sys.platform.startswith("linux") and not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        window = MainWindow(QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat), Path(folder))
        window.showNormal()
        window.resize(1280, 720)
        for name, (series, target) in campaigns().items():
            latency, stall = time_typing(window, series)
            show(f"Enter to curve: {name}", latency, 150 if target <= 50 else "no")
            show(f"Longest stall: {name}", stall, 50)
        window.document.undo_stack.setClean()
        window.close()
        application.processEvents()


if __name__ == "__main__":
    main()
