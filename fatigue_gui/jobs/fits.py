"""Keeps the evaluations in step with the document."""

from PySide6.QtCore import QObject, Signal

from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.series import Series
from fatigue_gui.document import Document
from fatigue_gui.jobs.garbage import collect_on_this_thread_only
from fatigue_gui.jobs.worker import Job, Worker


class Fits(QObject):
    """One job runs at a time: the shown series first, then overlays. A newer job cancels the older without waiting."""

    # A result has arrived, or work has started or stopped.
    changed = Signal()
    progressed = Signal(float)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._evaluations: dict[int, Evaluation] = {}
        self._job: Job | None = None
        collect_on_this_thread_only()
        self._worker = Worker(self)
        self._worker.evaluated.connect(self._accept)
        self._worker.progressed.connect(self._pass_on_progress)
        self._worker.start()
        document.replaced.connect(self._evaluations.clear)
        document.changed.connect(self._schedule)

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def latest(self, series: Series) -> Evaluation | None:
        """The last evaluation of this series, which may be of an earlier state."""
        return self._evaluations.get(series.key)

    def current(self, series: Series) -> Evaluation | None:
        evaluation = self.latest(series)
        return evaluation if evaluation and evaluation.series is series else None

    def refit(self) -> None:
        self._schedule()
        self.changed.emit()

    def cancel(self) -> None:
        self._drop_job()
        self.changed.emit()

    def shut_down(self) -> None:
        self._drop_job()
        self._worker.finish()

    def _drop_job(self) -> None:
        if self._job:
            self._job.cancelled.set()
        self._job = None

    def _schedule(self) -> None:
        project = self._document.project
        for key in self._evaluations.keys() - {series.key for series in project.series}:
            del self._evaluations[key]
        shown = [self._document.series, *(series for series in project.series if series.key in project.overlays)]
        wanted = next((series for series in shown if not self.current(series)), None)
        if self._job and self._job.series is wanted:
            return
        self._drop_job()
        if wanted:
            self._job = Job(wanted)
            self._worker.submit(self._job)

    def _accept(self, job: Job, evaluation: Evaluation) -> None:
        if job is self._job:
            self._job = None
            self._evaluations[job.series.key] = evaluation
            self.refit()

    def _pass_on_progress(self, job: Job, done: float) -> None:
        if job is self._job:
            self.progressed.emit(done)
