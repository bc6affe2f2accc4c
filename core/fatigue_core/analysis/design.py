"""The design curve RxCy: the lower confidence bound on the strength at failure probability 1 − R, life by life."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fatigue_core.analysis.confidence.profile import DRAWN
from fatigue_core.analysis.confidence.uncertainty import NO_BOUND, Uncertainty
from fatigue_core.analysis.curves import QuantileCurve, life_grid, traced
from fatigue_core.analysis.fitting import Fit, Reading, fit_series
from fatigue_core.data.arrays import Floats
from fatigue_core.data.formatting import exact
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.progress import without_progress
from fatigue_core.data.series import Series
from fatigue_core.models import MODELS
from fatigue_core.models.abilities import Bound

PER_DECADE = 4
# In log10 stress. Straight lines between the points then stay within about 0.1 % of the bound.
_TOLERANCE = 1e-3
_METHODS = {
    "exact": tr("the exact bound from the noncentral t distribution"),
    "calibrated": tr("a profile-likelihood bound whose critical value is calibrated on simulated campaigns"),
    "likelihood-ratio": tr("the plain likelihood-ratio bound"),
    "bootstrap": tr("a percentile bound from bootstrap refits"),
    "posterior": tr("a lower bound that allows for the doubt about shape, slope and scatter together"),
    "iso-12107": tr("the tolerance limit after ISO 12107"),
}


@dataclass(frozen=True, eq=False)
class Design:
    """`headline` is the bound at the reference life. A fit on one level has no `curve`, and a life for its headline."""

    fit: Fit
    curve: QuantileCurve | None = None
    headline: Reading | None = None
    notices: tuple[Notice, ...] = ()
    method: str = ""

    @property
    def description(self) -> str:
        analysis = self.fit.series.analysis
        return tr(
            "{design} is the value that {reliability:%} of specimens exceed, stated with {confidence:%} confidence. It "
            "is {method}.",
            design=analysis.design_name,
            reliability=analysis.reliability,
            confidence=analysis.confidence,
            method=_METHODS[self.method],
        )

    def _known(self) -> tuple[Floats, Floats]:
        if self.curve is None:
            return np.zeros(0), np.zeros(0)
        known = np.isfinite(self.curve.stress)
        return np.log10(self.curve.stress[known]), np.log10(self.curve.cycles[known])

    def log_strengths(self, y: Floats) -> Floats:
        """Of the drawn curve at log10 lives; NaN beyond its ends."""
        x, known = self._known()
        return np.asarray(np.interp(y, known, x, np.nan, np.nan)) if len(x) else np.full(len(y), np.nan)

    def strength(self, cycles: float) -> Reading:
        """Read off the drawn curve; None beyond its ends."""
        (x, y), at = self._known(), math.log10(cycles)
        if not len(y) or not y[0] - 1e-9 <= at <= y[-1] + 1e-9:
            return Reading(None, cycles, None)
        found = float(np.interp(at, y, x))
        return Reading(10**found, cycles, None, self.fit.cautions(found, at))

    def life(self, stress: float) -> Reading:
        """The life at which the drawn curve first falls to this stress; None if it does not."""
        (x, y), at = self._known(), math.log10(stress)
        if self.headline and self.fit.solution.only_at is not None and self.fit.life(stress, 0.5).cycles:
            return self.headline
        if not len(x) or not x[-1] < at < x[0]:
            return Reading(stress, None, None)
        after = int(np.argmax(x <= at))
        found = float(np.interp(at, x[[after, after - 1]], y[[after, after - 1]]))
        return Reading(stress, 10**found, None, self.fit.cautions(at, found))


def design_curve(uncertainty: Uncertainty, grid: Floats | None = None) -> Design:
    """Over the drawn range of lives, or over a `grid` of log10 lives."""
    fit, analysis = uncertainty.fit, uncertainty.fit.series.analysis
    if uncertainty.obstacle:
        return Design(fit, notices=(Notice("no_bound", uncertainty.obstacle, warning=False),))
    bound = uncertainty.bound(analysis.design_probability, analysis.confidence, DRAWN)
    if (x := fit.solution.only_at) is not None:
        y = float(bound.life(np.array([x]))[0])
        headline = Reading(10**x, 10**y if y < 300 else None, None)
        notices = (*uncertainty.notices(), *([] if headline.cycles else [NO_BOUND]))
        return Design(fit, None, headline, notices, uncertainty.method)
    curve, end_notices = _curve(fit, bound, life_grid(fit, PER_DECADE) if grid is None else grid)
    headline = Design(fit, curve).strength(analysis.reference_cycles)
    return Design(fit, curve, headline, (*uncertainty.notices(), *end_notices, *headline.notices), uncertainty.method)


def _curve(fit: Fit, bound: Bound, grid: Floats) -> tuple[QuantileCurve, list[Notice]]:
    analysis = fit.series.analysis
    fit.solution.problem.checkpoint(0.1)
    y, x = traced(bound.strength, grid, _TOLERANCE, (2, 2, 2))
    # Strength cannot rise with life, so the bound does not either, and once it is missing it stays so.
    # Under a cut-off life there is no estimate, and a bound there counts only if it joins the rest.
    assert fit.solution.curve is not None
    start = int(np.isfinite(x + fit.solution.curve.strength(y, analysis.design_probability)).argmax())
    first = int(np.flatnonzero(np.isnan(x[:start])).max(initial=-1)) + 1
    x[:first] = np.nan
    x[first:] = np.minimum.accumulate(x[first:])
    if tested := fit.solution.tested_range():
        # Points on the chords, so that the curve pales where the tests end and not at the next point of the grid.
        ends = np.unique([tested[1].min(), tested[1].max()])
        ends = ends[(y[0] < ends) & (ends < y[-1]) & (np.abs(ends[:, None] - y).min(axis=1) > 1e-6)]
        at = np.searchsorted(y, ends)
        y, x = np.insert(y, at, ends), np.insert(x, at, np.interp(ends, y, x))
    curve = QuantileCurve("", analysis.design_probability, 10**y, 10**x, fit.within_tests(x, y), analysis.confidence)
    if np.isfinite(x[-1]):
        return curve, []
    if np.isnan(x).all():
        text = tr(
            "The data set no design curve: curves far weaker fit the tests about as well. Test more specimens, most of "
            "all at low stress."
        )
        return curve, [Notice("no_bound", text)]
    last = y[np.isfinite(x)][-1]
    text = tr(
        "The design curve ends at {cycles:2} cycles. Beyond that the data set no bound: curves far weaker fit the "
        "tests about as well. Test more specimens, most of all at low stress.",
        cycles=10**last,
    )
    return curve, [Notice("no_bound", text, warning=last < math.log10(analysis.reference_cycles))]


def drawn_at(series: Series, text: str) -> Series:
    """With its curves drawn for this value of the model's further input."""
    analysis = series.analysis
    return replace(
        series, analysis=replace(analysis, options={**analysis.options, MODELS[analysis.model].drawn_at: text})
    )


def design_values(fit: Fit, settings: Sequence[float]) -> dict[float, float]:
    """The design strength at the reference life for each of these values of the further input; NaN if it has none."""
    analysis, checkpoint, values = fit.series.analysis, fit.solution.problem.checkpoint, {}
    for number, setting in enumerate(settings):
        checkpoint(number / len(settings))
        uncertainty = Uncertainty(fit_series(drawn_at(fit.series, exact(setting)), without_progress(checkpoint)))
        if not uncertainty.obstacle:
            bound = uncertainty.bound(analysis.design_probability, analysis.confidence, DRAWN)
            values[setting] = 10 ** float(bound.strength(np.log10([analysis.reference_cycles]))[0])
    return values
