"""The thread that runs the core's estimators."""

import logging
import queue
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event, RLock, local

from PySide6.QtCore import QObject, QThread, Signal
from threadpoolctl import threadpool_limits

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError

# Many small numpy calls hold the interpreter lock and would starve the window, so the worker steps aside.
_WORK_SECONDS = 0.004
_REST_SECONDS = 0.0005
# Each call from Qt into Python waits this long for a busy worker. Python's usual 5 ms add up to a stall.
_SWITCH_SECONDS = 0.0005
# Painting takes the interpreter lock a thousand times. The window holds this meanwhile, and the worker waits for it.
WINDOW_AT_WORK = RLock()
_LONGEST_WAIT_SECONDS = 0.1
_this_thread = local()
_CRASH = tr(
    "A calculation failed on an error in Gigacycle; your data are intact. Try another model, and pass on the log file "
    "from Help ▸ Open log folder."
)


@dataclass(frozen=True, eq=False)
class Job:
    """`work` holds immutable snapshots only, so the worker shares nothing that the window can change."""

    activity: str
    work: Callable[[], object]
    cancelled: Event = field(default_factory=Event)


class _Cancelled(Exception):
    pass


def checkpoint(done: float | None) -> None:
    """Hand this to the core. A fit keeps it for later work, so it answers for whichever job its thread runs."""
    if (worker := getattr(_this_thread, "worker", None)) is not None:
        worker.check(done)


class Worker(QThread):
    progressed = Signal(object, float)
    # The job and its result, which is an InputError if it was refused or failed.
    done = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
        self._running: Job | None = None
        self._rested = 0.0

    def submit(self, job: Job) -> None:
        self._jobs.put(job)

    def finish(self) -> None:
        """Returns once the thread has ended. Cancel the running job first."""
        self._jobs.put(None)
        self.wait()

    def run(self) -> None:
        _this_thread.worker = self
        # On matrices this small, a second BLAS thread makes a fit many times slower.
        threadpool_limits(1)
        sys.setswitchinterval(_SWITCH_SECONDS)
        while (job := self._jobs.get()) is not None:
            self._running = job
            try:
                self.check(None)
                self.done.emit(job, job.work())
            except _Cancelled:
                continue
            except InputError as refusal:
                self.done.emit(job, refusal)
            except Exception:
                logging.exception("%s failed", job.activity)
                self.done.emit(job, InputError(_CRASH))

    def check(self, done: float | None) -> None:
        if self._running is None or self._running.cancelled.is_set():
            raise _Cancelled
        if WINDOW_AT_WORK.acquire(timeout=_LONGEST_WAIT_SECONDS):
            WINDOW_AT_WORK.release()
        if done is not None:
            self.progressed.emit(self._running, done)
        if time.perf_counter() - self._rested > _WORK_SECONDS:
            time.sleep(_REST_SECONDS)
            self._rested = time.perf_counter()
