"""The fitted curves as tables for other programs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fatigue_core.analysis import design
from fatigue_core.analysis.curves import QuantileCurve, life_range
from fatigue_core.analysis.fitting import Fit
from fatigue_core.data.arrays import Floats
from fatigue_core.data.language import in_english
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.series import Series
from fatigue_core.data.units import per_unit
from fatigue_core.models import MODELS
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.tables.rows import guarded

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t"}
# FE tools refuse a level stretch, so each stress is at least this much below the one before, in log10.
_LEAST_FALL = 1e-6


@dataclass(frozen=True)
class Lives:
    lowest: float
    highest: float
    per_decade: int = 20

    def grid(self) -> Floats:
        """In log10, with both ends."""
        if not (1 <= self.lowest < self.highest <= 1e15 and 1 <= self.per_decade <= 500):
            raise InputError(
                tr("Give lives from 1 to 1e15, the shorter one first, and 1 to 500 points for each decade.")
            )
        low, high = math.log10(self.lowest), math.log10(self.highest)
        return np.append(low + np.arange(math.ceil((high - low) * self.per_decade - 1e-9)) / self.per_decade, high)


@dataclass(frozen=True)
class CsvStyle:
    separator: str = ","
    decimal_mark: str = "."

    def __post_init__(self) -> None:
        if self.separator == self.decimal_mark:
            raise InputError(tr("A comma cannot be both the separator and the decimal mark. Separate by semicolons."))

    def encode(self, columns: Sequence[Mapping[str, Any]]) -> bytes:
        import pandas as pd

        table = pd.concat([pd.DataFrame(dict(each)) for each in columns])
        text = table.to_csv(
            index=False, float_format="%.10g", lineterminator="\n", sep=self.separator, decimal=self.decimal_mark
        )
        # Excel reads a file without the byte-order mark in the local code page.
        return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def _no_curve() -> InputError:
    return InputError(tr("There is no S-N curve to export. Fit a model to results on two or more stress levels."))


def drawn_lives(fit: Fit) -> Lives:
    low, high = life_range(fit)
    return Lives(10.0**low, 10.0**high)


def curves_over(
    evaluation: Evaluation, lives: Lives | None, probabilities: Sequence[float] = ()
) -> list[QuantileCurve]:
    """Quantiles, design curve and modes, all on one grid. Without `lives`, the curves as they are drawn."""
    fit = evaluation.fit
    if lives is None or not (fit and fit.solution.curve and evaluation.curves):
        return list(evaluation.all_curves)
    y = lives.grid()

    def on_grid(mode: str, probability: float, x: Floats, confidence: float | None = None) -> QuantileCurve:
        x = np.where(np.abs(x) < 30, x, np.nan)
        return QuantileCurve(mode, probability, 10**y, 10**x, fit.within_tests(x, y), confidence)

    wanted = probabilities or fit.series.analysis.probabilities
    curves = [on_grid("", probability, fit.solution.curve.strength(y, probability)) for probability in wanted]
    if (bound := evaluation.design and evaluation.design.curve) and evaluation.uncertainty:
        if lives.lowest < bound.cycles[0] or lives.highest > bound.cycles[-1]:
            wider = Lives(min(lives.lowest, bound.cycles[0]), max(lives.highest, bound.cycles[-1]), design.PER_DECADE)
            bound = design.design_curve(evaluation.uncertainty, wider.grid()).curve or bound
        # Rounded, so that a life beside a missing point keeps its own value.
        x = np.interp(y.round(9), np.log10(bound.cycles).round(9), np.log10(bound.stress))
        curves.append(on_grid("", bound.probability, x, bound.confidence))
    return curves + [on_grid(mode, 0.5, curve.strength(y, 0.5)) for mode, curve in fit.branches.items()]


def _drawn_for(series: Series) -> dict[str, float]:
    """The value of the model's further input, as a column."""
    model = MODELS[series.analysis.model]
    value = model.parse_options(series.analysis.options)[model.drawn_at] if model.drawn_at else None
    return {} if value is None else {model.inputs[0].name: value}


def sheet_csv(evaluation: Evaluation, style: CsvStyle | None = None) -> bytes:
    """The model's own table."""
    if (sheet := evaluation.sheet) is None:
        raise InputError(tr("This fit has no table of its own. Export its curves, or choose a model that has one."))
    return (style or CsvStyle()).encode(
        [{name: [row[at] for row in sheet.rows] for at, name in enumerate(sheet.header)}]
    )


def curves_csv(curves: Sequence[tuple[Series, Sequence[QuantileCurve]]], style: CsvStyle | None = None) -> bytes:
    """One row for each point of each curve."""
    columns = [
        {
            "series": guarded(in_english(series.title)),
            "model": series.analysis.model,
            "curve": guarded(curve.kind),
            "probability": curve.probability,
            "confidence": curve.confidence or np.nan,
            "cycles": curve.cycles[known],
            "stress": curve.stress[known],
            "unit": series.unit,
            "extrapolated": (~curve.tested[known]).astype(int),
            **_drawn_for(series),
        }
        for series, own in curves
        for curve in own
        for known in [np.isfinite(curve.stress)]
    ]
    if not columns:
        raise _no_curve()
    return (style or CsvStyle()).encode(columns)


@dataclass(frozen=True, eq=False)
class StressLifeTable:
    """`excess` is the most by which straight lines between the points, in logarithms, lie above the curve."""

    stress: Floats
    cycles: Floats
    unit: str
    excess: float
    condition: str = ""
    column: str = "stress"

    @property
    def remark(self) -> str:
        text = tr(
            "The table runs from {first:brief} to {last:brief} cycles. Lines between its points lie at most "
            "{excess:% 2} above the curve.",
            first=self.cycles[0],
            last=self.cycles[-1],
            excess=self.excess + 1e-06,
        )
        return joined([text, self.condition and tr("It is for {condition}.", condition=self.condition)])

    def csv(self, style: CsvStyle | None = None) -> bytes:
        return (style or CsvStyle()).encode([{per_unit(self.column, self.unit): self.stress, "cycles": self.cycles}])


def stress_life_table(
    evaluation: Evaluation, probability: float | None, points: int, lives: Lives | None = None
) -> StressLifeTable:
    """One strictly falling curve: a quantile, or without a probability the design curve. Its knees get points first."""
    if not (evaluation.fit and evaluation.curves):
        raise _no_curve()
    if not 2 <= points <= 1000:
        raise InputError(tr("A table cannot have {points} points. Give 2 to 1000.", points=points))
    fine = replace(lives or drawn_lives(evaluation.fit), per_decade=500)
    source = evaluation if probability is None else replace(evaluation, design=None)
    curves = curves_over(source, fine, [probability or 0.5])
    curve = curves[0] if probability else next((each for each in curves if each.confidence), None)
    if curve is None or np.isfinite(curve.stress).sum() < points:
        raise InputError(tr("That curve is missing, or too short for so many points. Choose another curve or range."))
    known = np.isfinite(curve.stress)
    y, x = np.log10(curve.cycles[known]), np.minimum.accumulate(np.log10(curve.stress[known]))
    chosen = [0, len(y) - 1]
    while len(chosen) < points:
        # Where the curve is straight, the widest gap is halved.
        after = np.searchsorted(y[chosen], y).clip(1)
        gap = np.minimum(y - y[chosen][after - 1], y[chosen][after] - y)
        miss = np.abs(np.interp(y, y[chosen], x[chosen]) - x) + 1e-4 * gap
        miss[chosen] = -1
        chosen = sorted([*chosen, int(miss.argmax())])
    fall = _LEAST_FALL * np.arange(points)
    table_x = np.minimum.accumulate(x[chosen] + fall) - fall
    excess = float(10 ** max((np.interp(y, y[chosen], table_x) - x).max(), 0) - 1)
    series = evaluation.plotted
    return StressLifeTable(
        10**table_x,
        10 ** y[chosen],
        series.unit,
        excess,
        evaluation.condition,
        "strain" if series.is_strain else "stress",
    )
