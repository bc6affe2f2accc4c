"""The thread that runs the core's estimators."""

import logging
import queue
import time
from dataclasses import dataclass, field
from threading import Event, RLock

from PySide6.QtCore import QObject, QThread, Signal
from threadpoolctl import threadpool_limits

from fatigue_core.estimation.families import special
from fatigue_core.presentation.evaluation import Evaluation, evaluate
from fatigue_core.series import Series

# Many small numpy calls hold the interpreter lock and would starve the window, so the worker steps aside.
_WORK_SECONDS = 0.004
_REST_SECONDS = 0.0005
# Painting takes the interpreter lock a thousand times. The window holds this meanwhile, and the worker waits for it.
WINDOW_AT_WORK = RLock()
_LONGEST_WAIT_SECONDS = 0.1
_CRASH = (
    "The fit failed on an error in Gigacycle; your data are intact. Try another model, and pass on the log file "
    "from Help ▸ Open log folder."
)


@dataclass(frozen=True, eq=False)
class Job:
    """`series` is an immutable snapshot, so the worker shares nothing that the window can change."""

    series: Series
    cancelled: Event = field(default_factory=Event)


class _Cancelled(Exception):
    pass


class Worker(QThread):
    progressed = Signal(object, float)
    evaluated = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
        self._rested = 0.0

    def submit(self, job: Job) -> None:
        self._jobs.put(job)

    def finish(self) -> None:
        """Returns once the thread has ended. Cancel the running job first."""
        self._jobs.put(None)
        self.wait()

    def run(self) -> None:
        special()
        # On matrices this small, a second BLAS thread makes a fit many times slower.
        threadpool_limits(1)
        while (job := self._jobs.get()) is not None:
            try:
                self._work_on(job)
            except _Cancelled:
                continue
            except Exception:
                logging.exception("The fit of %r failed", job.series.analysis)
                self.evaluated.emit(job, Evaluation(job.series, refusal=_CRASH))

    def _work_on(self, job: Job) -> None:
        def checkpoint(done: float | None) -> None:
            if job.cancelled.is_set():
                raise _Cancelled
            if WINDOW_AT_WORK.acquire(timeout=_LONGEST_WAIT_SECONDS):
                WINDOW_AT_WORK.release()
            if done is not None:
                self.progressed.emit(job, done)
            if time.perf_counter() - self._rested > _WORK_SECONDS:
                time.sleep(_REST_SECONDS)
                self._rested = time.perf_counter()

        checkpoint(None)
        self.evaluated.emit(job, evaluate(job.series, checkpoint))
