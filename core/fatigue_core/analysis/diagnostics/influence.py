"""Whether the result hangs on one specimen: the fit is repeated with each left out in turn."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fatigue_core.analysis.confidence.profile import Accuracy, best_of_starts
from fatigue_core.analysis.diagnostics.pointwise import log_terms
from fatigue_core.analysis.diagnostics.residuals import residuals
from fatigue_core.analysis.fitting import Fit
from fatigue_core.data.arrays import Indices
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import Notice
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.estimates import Status
from fatigue_core.models.abilities import HasPosterior
from fatigue_core.models.contract import Solution

# The factors by which a figure must change to matter.
_SLOPE, _SCATTER, _STRENGTH = 1.25, 1.6, 1.05
# Cook's likelihood displacement.
_DISPLACEMENT = 2.7
_MOST_TRIED = 60
_PULL, _MOST_REFITS, _DRAWS, _DOUBT = 0.6, 4, 200, 0.1
_ACCURACY = Accuracy(1e-5, 40)


@dataclass(frozen=True)
class _Change:
    # 1 is just material.
    size: float
    text: str


def influence_notices(fit: Fit) -> list[Notice]:
    sample, solution = fit.sample, fit.solution
    # With fewer failures every specimen matters, and another notice says so.
    if solution.curve is None or not solution.free_count or sample.failures < solution.free_count + 2:
        return []
    watched = _Watched(fit)
    changes = [(watched.change(curve, values), index) for index, curve, values in _left_out(fit)]
    found = sorted((each for each in changes if each[0].size > 1), key=lambda each: -each[0].size)
    if not found:
        return []
    name, *names = (fit.series.label_of(sample.rows[index]) for _, index in found)
    sentences = [
        tr("The result hangs on specimen {name}: without it, {change}.", name=name, change=found[0][0].text),
        tr("It also depends much on {names:4}.", names=names) if names else "",
        tr("Check its record and fracture surface, and repeat that level."),
    ]
    return [Notice("influential_specimen", joined(sentences))]


def _candidates(fit: Fit) -> Indices:
    """In a large series, only an outlier far from the middle stress can move the fit."""
    if isinstance(fit.solution, HasPosterior):
        # A result that all plausible curves find equally likely has not chosen among them.
        pull = log_terms(fit.solution.plausible(_DRAWS).probability, fit.sample).var(axis=0)
        return np.argsort(-pull, kind="stable")[: min(int((pull > _PULL).sum()), _MOST_REFITS)]
    x, values = fit.sample.x, residuals(fit)
    surprise = np.where(fit.sample.failed, np.abs(values), np.maximum(values, 0) + 0.5)
    return np.argsort(-surprise * (x.std() + np.abs(x - x.mean()) + 1e-9), kind="stable")[:_MOST_TRIED]


def _is_surprising(fit: Fit, again: Solution) -> bool:
    """A figure that is vague anyway moves easily. With a posterior, only a change beyond its doubt counts."""
    if not (isinstance(fit.solution, HasPosterior) and again.curve):
        return True
    analysis, values = fit.series.analysis, fit.solution.plausible_values(_DRAWS)
    y, probability = np.log10([analysis.reference_cycles]), analysis.design_probability
    strength = fit.solution.plausible(_DRAWS).strength(y, probability), again.curve.strength(y, probability)
    figures = [strength, *((each, np.array(again.parameters[name].value)) for name, each in values.items())]
    return any(not _DOUBT < np.mean(plausible < new) < 1 - _DOUBT for plausible, new in figures)


def _left_out(fit: Fit) -> Iterator[tuple[int, LifeCurve, Mapping[str, float | None]]]:
    chosen, ml_fit = _candidates(fit), fit.solution.ml_fit
    if ml_fit is None:
        for index in chosen.tolist():
            fit.solution.problem.checkpoint(None)
            row, specimens = fit.sample.rows[index], fit.series.specimens
            again = fit.refitted(specimens[:row] + specimens[row + 1 :])
            if again and again.curve and _is_surprising(fit, again):
                yield index, again.curve, {name: each.value for name, each in again.parameters.items()}
        return
    likelihood, count = ml_fit.likelihood, len(chosen)
    weight = (np.arange(len(fit.sample)) != chosen[:, None]).astype(float)
    sets = replace(likelihood.observations.repeated(count), weight=weight)
    starts = [np.tile(ml_fit.maximum.theta, (count, 1))]
    ends, _ = best_of_starts(likelihood, likelihood.objective(sets), starts, np.arange(count), _ACCURACY)
    # A figure that is vague anyway moves easily. Only a fit that the whole series rejects counts.
    displaced = 2 * (ml_fit.maximum.value - likelihood.evaluate(ends)[0]) > _DISPLACEMENT
    for index, theta in zip(chosen[displaced].tolist(), ends[displaced], strict=True):
        likelihood.problem.checkpoint(None)
        yield index, likelihood.curve(theta), likelihood.values(theta)


class _Watched:
    """The slopes and scatters that the fit estimates, and the strength at the reference life."""

    def __init__(self, fit: Fit) -> None:
        self._series, declared = fit.series, fit.declared | {each.name: each for each in fit.solution.derived}
        self._figures = [
            (figure, estimate.value, _SLOPE if role == "slope" else _SCATTER)
            for figure in fit.solution.quantities()
            if figure.convert and figure.parameter in declared and (role := declared[figure.parameter].role)
            if (estimate := fit.parameters[figure.parameter]).status is Status.ESTIMATED and estimate.value
        ]
        curve = fit.solution.curve if fit.solution.only_at is None else None
        self._x = self._strength(curve) if curve else math.nan

    def _strength(self, curve: LifeCurve) -> float:
        analysis = self._series.analysis
        return float(curve.strength(math.log10(analysis.reference_cycles), analysis.design_probability))

    def _strength_change(self, before: float, after: str) -> str:
        probability, cycles = self._series.analysis.design_probability, self._series.analysis.reference_cycles
        if self._series.is_strain:
            return tr(
                "the {probability:%} strain at {cycles:brief} cycles goes from {before} to {after}",
                probability=probability,
                cycles=cycles,
                before=before,
                after=after,
            )
        return tr(
            "the {probability:%} strength at {cycles:brief} cycles goes from {before} to {after}",
            probability=probability,
            cycles=cycles,
            before=before,
            after=after,
        )

    def change(self, curve: LifeCurve, values: Mapping[str, float | None]) -> _Change:
        """The largest one."""
        changes = [_Change(0, "")]
        for figure, before, factor in self._figures:
            if (after := values.get(figure.parameter)) is not None and figure.convert:
                size = abs(math.log(max(abs(after / before), 1e-9), factor))
                text = tr(
                    "“{label}” goes from {before} to {after}",
                    label=figure.label,
                    before=figure.value or 0.0,
                    after=figure.convert(after),
                )
                changes.append(_Change(size, text))
        if abs(self._x) < 30 and abs(x := self._strength(curve)) < 30:
            text = self._strength_change(10**self._x, self._series.stress_text(10**x))
            changes.append(_Change(abs(x - self._x) / math.log10(_STRENGTH), text))
        return max(changes, key=lambda change: change.size)
