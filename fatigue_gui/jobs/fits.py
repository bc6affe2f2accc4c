"""Keeps the evaluations in step with the document."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.series import Series
from fatigue_core.estimation.families import special
from fatigue_core.presentation.evaluation import Evaluation, evaluate, refine
from fatigue_gui.document import Document
from fatigue_gui.jobs.garbage import collect_on_this_thread_only, spare_loaded_modules
from fatigue_gui.jobs.worker import Job, Worker, checkpoint


class Fits(QObject):
    """One job runs at a time: the shown series' fit, then the overlays' fits, then the shown series' slower steps.
    A newer job cancels the older without waiting."""

    # A fit has arrived, or work has stopped.
    changed = Signal()
    # A slower step is done, and more are to come.
    refined = Signal()
    progressed = Signal(float)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._evaluations: dict[int, Evaluation] = {}
        self._job: Job | None = None
        # What the job works on: a series to fit, or an evaluation to take further.
        self._subject: Series | Evaluation | None = None
        collect_on_this_thread_only()
        self._worker = Worker(self)
        self._worker.done.connect(self._accept)
        self._worker.progressed.connect(self._pass_on_progress)
        self._worker.start()
        # Once the window is up, so that the first fit need not wait for it.
        QTimer.singleShot(300, self, lambda: self._worker.submit(Job(tr("Getting ready"), _load_libraries)))
        document.replaced.connect(self._evaluations.clear)
        document.changed.connect(self._schedule)

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    @property
    def activity(self) -> str:
        return self._job.activity if self._job else ""

    def latest(self, series: Series) -> Evaluation | None:
        """The last evaluation of this series, which may be of an earlier state."""
        return self._evaluations.get(series.key)

    def current(self, series: Series) -> Evaluation | None:
        evaluation = self.latest(series)
        return evaluation if evaluation and evaluation.series is series else None

    @contextmanager
    def lent(self) -> Iterator[list[Evaluation]]:
        """Pauses the work, for a dialog that takes the evaluations further and puts them back in the list."""
        self._drop_job()
        evaluations = [each for series in self._document.project.series if (each := self.current(series))]
        try:
            yield evaluations
        finally:
            self._evaluations |= {each.series.key: each for each in evaluations}
            self.refit()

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
        self._job = self._subject = None

    def _schedule(self) -> None:
        project = self._document.project
        for key in self._evaluations.keys() - {series.key for series in project.series}:
            del self._evaluations[key]
        shown = [self._document.series, *(series for series in project.series if series.key in project.overlays)]
        wanted: Series | Evaluation | None = next((series for series in shown if not self.current(series)), None)
        if wanted is None and (evaluation := self.current(self._document.series)) and evaluation.pending:
            wanted = evaluation
        if wanted is self._subject:
            return
        self._drop_job()
        if isinstance(wanted, Series):
            self._job = Job(tr("Fitting"), partial(evaluate, wanted, checkpoint))
        elif wanted:
            self._job = Job(wanted.pending[0].value, partial(refine, wanted, wanted.pending[0]))
        if self._job:
            self._subject = wanted
            self._worker.submit(self._job)

    def _accept(self, job: Job, result: Evaluation | InputError) -> None:
        subject = self._subject
        if job is not self._job or subject is None:
            return
        if isinstance(result, InputError):
            result = _refused(subject, str(result))
        self._drop_job()
        self._evaluations[result.series.key] = result
        self._schedule()
        (self.refined if self.is_busy and isinstance(subject, Evaluation) else self.changed).emit()

    def _pass_on_progress(self, job: Job, done: float) -> None:
        if job is self._job:
            self.progressed.emit(done)


def _load_libraries() -> None:
    special()
    spare_loaded_modules()


def _refused(subject: Series | Evaluation, reason: str) -> Evaluation:
    if isinstance(subject, Series):
        return Evaluation(subject, refusal=reason)
    return replace(subject, pending=subject.pending[1:]).noting(
        [Notice("unfinished", joined([subject.pending[0].value, str(reason)], ": "))]
    )
