"""Fitting a series, and reading the result."""

import math
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fatigue_core.analysis.screening import screen
from fatigue_core.data.arrays import Flags, Numbers
from fatigue_core.data.formatting import brief
from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import CannotFit, InputError, Notice
from fatigue_core.data.progress import Checkpoint, no_checkpoint, without_progress
from fatigue_core.data.sample import Input, Sample, missing_settings
from fatigue_core.data.series import CONFIDENCE_RANGE, RELIABILITY_RANGE, Analysis, Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.units import with_unit
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.estimates import Estimate
from fatigue_core.estimation.families import special
from fatigue_core.estimation.problem import Problem
from fatigue_core.models import find_model
from fatigue_core.models.abilities import DrawsConclusions, HasBranches, HasPosterior, QualifiesReadings
from fatigue_core.models.contract import Model, Solution
from fatigue_core.models.declaration import Parameter

# Below this many failures per parameter, maximum likelihood understates scatter markedly.
_FAILURES_PER_PARAMETER = 3
# Beyond this a float cannot hold 10 to the power.
_LARGEST_LOG = 300


@dataclass(frozen=True)
class Reading:
    """One point of the fitted distribution. None stands for a value that the fit cannot give;
    `cycles` is infinite where no failure is expected. `lower` bounds the value that was read, if asked for."""

    stress: float | None
    cycles: float | None
    probability: float | None
    notices: tuple[Notice, ...] = ()
    lower: float | None = None


@dataclass(frozen=True, eq=False)
class Fit:
    """`series` is as the model sees it, with strain in the place of stress for a strain-life fit."""

    series: Series
    model: Model
    solution: Solution
    notices: tuple[Notice, ...]
    seconds: float

    @property
    def entered(self) -> Series:
        return self.solution.problem.entered or self.series

    @property
    def sample(self) -> Sample:
        return self.solution.problem.sample

    @property
    def parameters(self) -> Mapping[str, Estimate]:
        return self.solution.parameters

    @property
    def declared(self) -> dict[str, Parameter]:
        problem = self.solution.problem
        return {each.name: each for each in self.model.parameters(problem.sample, problem.options, problem.fixed)}

    @property
    def branches(self) -> dict[str, LifeCurve]:
        return self.solution.branches() if isinstance(self.solution, HasBranches) else {}

    @property
    def log_likelihood(self) -> float | None:
        return self.solution.ml_fit.maximum.value if self.solution.ml_fit else None

    @property
    def aicc(self) -> float | None:
        if self.log_likelihood is None:
            return None
        return aicc(self.log_likelihood, self.solution.free_count, len(self.sample))

    def life(self, stress: float, probability: float) -> Reading:
        x, curve = _log_stress(stress), self.solution.curve
        check_probability(probability)
        if curve is None or not self._holds_at(x):
            return Reading(stress, None, probability, self._no_curve())
        y = float(curve.life(x, probability))
        return Reading(stress, 10**y if y < _LARGEST_LOG else math.inf, probability, self.cautions(x, y))

    def strength(self, cycles: float, probability: float) -> Reading:
        y, curve = _log_cycles(cycles), self.solution.curve
        check_probability(probability)
        if curve is None or self.solution.only_at is not None:
            return Reading(None, cycles, probability, self._no_curve())
        x = float(curve.strength(y, probability))
        if not abs(x) < _LARGEST_LOG:
            text = tr(
                "At {cycles:3} cycles the fitted curve does not reach every failure probability, so a strength is "
                "missing. Read it nearer the tested lives.",
                cycles=cycles,
            )
            return Reading(None, cycles, probability, (Notice("no_strength", text),))
        return Reading(10**x, cycles, probability, self.cautions(x, y))

    def probability(self, stress: float, cycles: float) -> Reading:
        x, y, curve = _log_stress(stress), _log_cycles(cycles), self.solution.curve
        if curve is None or not self._holds_at(x):
            return Reading(stress, cycles, None, self._no_curve())
        return Reading(stress, cycles, float(curve.probability(x, y)), self.cautions(x, y))

    def refitted(self, specimens: tuple[Specimen, ...]) -> Solution | None:
        """The same analysis of other specimens, for its parameters and curve alone. None if they cannot be fitted."""
        problem, series = self.solution.problem, replace(self.series, specimens=specimens)
        again = Problem(
            series,
            Sample.of(series, self.model.inputs),
            problem.options,
            problem.fixed,
            without_progress(problem.checkpoint),
            True,
        )
        try:
            return self.model.solve(again)
        except InputError:
            return None

    def _holds_at(self, x: float) -> bool:
        return self.solution.only_at is None or abs(x - self.solution.only_at) <= math.log10(1.01)

    def _no_curve(self) -> tuple[Notice, ...]:
        if self.solution.only_at is None:
            return (Notice("no_curve", tr("This fit gives no S-N curve, so nothing can be read from it.")),)
        level = self.series.level_text(10**self.solution.only_at)
        text = tr(
            "With one stress level there is no slope: lives can be read at {level} only, and no strength.", level=level
        )
        return (Notice("no_curve", text),)

    def cautions(self, x: float, y: float) -> tuple[Notice, ...]:
        """What limits a reading at this point, in log10."""
        notices = self.solution.reading_notices(x, y) if isinstance(self.solution, QualifiesReadings) else []
        tested = self.solution.tested_range()
        if tested and not self._within_span(x, y) and all(each.code != "extrapolated" for each in notices):
            low, high = brief(10 ** tested[0].min()), brief(10 ** tested[0].max())
            stresses = with_unit(low if low == high else tr("{low} to {high}", low=low, high=high), self.series.unit)
            if "stress_ratio" in self.sample.inputs and not np.isclose(tested[0].min(), self.sample.x.min()):
                stresses = tr("{stresses} when converted to this stress ratio", stresses=stresses)
            text = tr(
                "A quoted value lies outside the tested range ({stresses}, {shortest:2} to {longest:2} cycles) and "
                "rests on the model alone. Confirm it by test.",
                stresses=stresses,
                shortest=10 ** tested[1].min(),
                longest=10 ** tested[1].max(),
            )
            notices = [*notices, Notice("extrapolated", text)]
        return tuple(notices)

    def within_tests(self, x: Numbers, y: Numbers) -> Flags:
        """Whether points, in log10, lie among the tests. With no tests there is no range to leave."""
        return np.asarray(self._within_span(x, y) & self.solution.is_drawn_as_tested())

    def _within_span(self, x: Numbers, y: Numbers) -> Flags:
        tested, x, y = self.solution.tested_range(), np.asarray(x), np.asarray(y)
        if tested is None:
            return np.ones(x.shape, dtype=bool)
        among_stresses, among_lives = (
            (known.min() - 1e-9 - reach <= value) & (value <= known.max() + 1e-9 + reach)
            for known, value, reach in zip(tested, (x, y), (self.solution.reach, 0), strict=True)
        )
        return np.asarray((among_lives | np.isinf(y)) & (among_stresses | (self.solution.only_at is not None)))


def fit_series(series: Series, checkpoint: Checkpoint = no_checkpoint) -> Fit:
    """Fit the series as its analysis settings say. Raises InputError, or CannotFit, with the cause and remedy."""
    if series.specimens:
        special()  # Loading it is no part of the time of a fit.
    started = time.perf_counter()
    analysis = series.analysis
    check_analysis(analysis)
    model = find_model(analysis.model)
    entered, series = series, model.as_fitted(series)
    sample, options = Sample.of(series, model.inputs), model.parse_options(analysis.options)
    declared = {parameter.name: parameter for parameter in model.parameters(sample, options, analysis.fixed)}
    for name, value in analysis.fixed.items():
        if name not in declared:
            known = (
                tr("Its parameters here are {names:20}.", names=list(declared)) if declared else tr("It has none yet.")
            )
            raise InputError(
                joined(
                    [
                        tr("“{name}” is fixed, but model {model} has no such parameter.", name=name, model=model.id),
                        known,
                    ]
                )
            )
        declared[name].check(value)
    notices = screen(entered, sample if series is entered else Sample.of(entered), model.can_use) + _without_settings(
        series, model
    )
    try:
        solution = model.solve(Problem(series, sample, options, analysis.fixed, checkpoint, entered=entered))
    except CannotFit as refusal:
        raise CannotFit(str(refusal), [*notices, *refusal.notices]) from None
    notes = [Notice(each.status.value, each.note) for each in solution.parameters.values() if each.note]
    notices += [*solution.notices, *notes, *(_thin_data(solution) if model.quotes_strength else ())]
    notices += solution.conclusions() if isinstance(solution, DrawsConclusions) else []
    return Fit(series, model, solution, distinct(notices), time.perf_counter() - started)


def aicc(log_likelihood: float, parameters: int, specimens: int) -> float | None:
    spare = specimens - parameters - 1
    return -2 * log_likelihood + 2 * parameters * specimens / spare if spare > 0 else None


def check_analysis(analysis: Analysis) -> None:
    for probability in analysis.probabilities or (0,):
        check_probability(probability)
    if not 0 < (cycles := analysis.reference_cycles) < math.inf:
        raise InputError(tr("A reference life cannot be {value}. Give a number above zero.", value=format(cycles, "g")))
    check_share("reliability", analysis.reliability, RELIABILITY_RANGE)
    check_share("confidence", analysis.confidence, CONFIDENCE_RANGE)


def check_share(what: str, share: float, accepted: tuple[float, float]) -> None:
    if not accepted[0] <= share <= accepted[1]:
        fault = (
            tr("A reliability cannot be {share:%}.", share=share)
            if what == "reliability"
            else tr("A confidence cannot be {share:%}.", share=share)
        )
        raise InputError(
            joined([fault, tr("Give one from {lowest:%} to {highest:%}.", lowest=accepted[0], highest=accepted[1])])
        )


def distinct(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """Each notice once, warnings first."""
    return tuple(sorted(dict.fromkeys(notices), key=lambda notice: not notice.warning))


def check_probability(probability: float) -> None:
    if not 1e-9 <= probability <= 1 - 1e-9:
        raise InputError(
            tr(
                "A failure probability cannot be {probability}. Give one between 0 and 1, such as 0.1.",
                probability=format(probability, "g"),
            )
        )


def _log_stress(value: float) -> float:
    if not 0 < value < math.inf:
        raise InputError(tr("A stress cannot be {value}. Give a number above zero.", value=format(value, "g")))
    return math.log10(value)


def _log_cycles(value: float) -> float:
    if not 0 < value < math.inf:
        raise InputError(tr("A cycle count cannot be {value}. Give a number above zero.", value=format(value, "g")))
    return math.log10(value)


def _without_settings(series: Series, model: Model) -> list[Notice]:
    lacking: dict[Input, list[int]] = {}
    for row, specimen in enumerate(series.specimens if model.inputs else ()):
        for each in [] if specimen.excluded or specimen.problem else missing_settings(model.inputs, specimen, series):
            lacking.setdefault(each, []).append(row)
    notices = []
    for each, rows in lacking.items():
        names = [series.label_of(row) for row in rows]
        text = tr(
            "“{input}” is missing for {names}, which the fit leaves out. Enter it.", input=each.label, names=names
        )
        notices += each.explain(series, rows) if each.explain else [Notice("input_missing", text)]
    return notices


def _thin_data(solution: Solution) -> list[Notice]:
    failures, free = solution.problem.sample.failures, solution.free_count
    if (
        solution.curve is None
        or isinstance(solution, HasPosterior)
        or not 0 < failures < _FAILURES_PER_PARAMETER * free
    ):
        return []
    text = tr(
        "The fit rests on {failures} for {parameters}. With so few, the true scatter is often wider than the curves "
        "show. Test more specimens before designing to them.",
        failures=trn("{count} failure", "{count} failures", failures),
        parameters=trn("{count} parameter", "{count} parameters", free),
    )
    return [Notice("few_failures", text)]
