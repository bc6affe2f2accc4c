"""A named model, held against the automatic curve of the same tests."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fatigue_core.analysis.design import Design
from fatigue_core.analysis.diagnostics.pointwise import log_terms
from fatigue_core.analysis.fitting import Fit, fit_series
from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.progress import Checkpoint, no_checkpoint, without_progress
from fatigue_core.data.series import AUTOMATIC, Series
from fatigue_core.models.auto.model import RULED_OUT, AutomaticSolution
from fatigue_core.models.auto.posterior import MOST_SPECIMENS
from fatigue_core.models.auto.shapes import ShapeKind

# On the scale of AIC, where 6 is odds of 20 to 1.
_REJECTED = 6.0
# Parameters beyond these add shapes that the automatic curve has too, and are no misfit.
_CHARGED = 3
# A design curve is well above the automatic one if it takes both this share of the strength, and of that one's margin.
_ABOVE, _OF_MARGIN = 0.02, 0.6
_DRAWS = 400


@dataclass(frozen=True)
class Distance:
    """Of a design curve from the automatic one over the tested lives, as shares. Positive is above."""

    least: float
    most: float

    @property
    def text(self) -> str:
        least, most = round(abs(self.least), 3), round(abs(self.most), 3)
        if self.most <= 0:
            return tr("{least:% 2} to {most:% 2} under the automatic one", least=most, most=least)
        if self.least >= 0:
            return tr("{least:% 2} to {most:% 2} above the automatic one", least=least, most=most)
        return tr("from {least:% 2} under the automatic one to {most:% 2} above it", least=least, most=most)


class SecondOpinion:
    """The automatic curve is fitted on first use. Where it cannot be, there is no opinion."""

    def __init__(self, series: Series, checkpoint: Checkpoint = no_checkpoint) -> None:
        analysis = replace(series.analysis, model=AUTOMATIC, options={}, fixed={})
        self._series, self._checkpoint = replace(series, analysis=analysis), without_progress(checkpoint)

    @cached_property
    def automatic(self) -> Fit | None:
        try:
            return fit_series(self._series, self._checkpoint)
        except InputError:
            return None

    @property
    def _posterior(self) -> AutomaticSolution:
        assert self.automatic and isinstance(self.automatic.solution, AutomaticSolution)
        return self.automatic.solution

    @cached_property
    def lives(self) -> Floats:
        """In log10, from the first failure to the longest test that tells anything."""
        tested = self.automatic and self.automatic.solution.tested_range()
        assert self.automatic and tested
        return np.linspace(tested[1][self.automatic.sample.failed].min(), tested[1].max(), 13)

    def applies_to(self, fit: Fit) -> bool:
        """To one curve over stress, estimated from the very same results."""
        solution = fit.solution
        if not (fit.model.variants and solution.curve and solution.free_count) or solution.only_at or fit.model.inputs:
            return False
        return self.automatic is not None and len(self.automatic.sample) == len(fit.sample)

    @cached_property
    def _expected_fit(self) -> float:
        """The log-likelihood that the automatic curve would reach on new tests, after Watanabe's criterion."""
        assert self.automatic
        terms = log_terms(self._posterior.plausible(_DRAWS).probability, self.automatic.sample)
        return float((np.log(np.exp(terms).mean(axis=0)) - np.minimum(terms.var(axis=0), 1)).sum())

    def misfit(self, fit: Fit) -> float:
        """By how much the automatic curve describes the lives better, on the scale of AIC."""
        assert fit.solution.curve
        own = log_terms(fit.solution.curve.probability, fit.sample).sum() - min(fit.solution.free_count, _CHARGED)
        return float(2 * (self._expected_fit - own) * min(1, MOST_SPECIMENS / len(fit.sample)))

    def rejects(self, fit: Fit) -> bool:
        """Also a straight line wherever the automatic curve rules one out, so that the two never disagree."""
        if not (self.applies_to(fit) and fit.solution.curve):
            return False
        median = fit.solution.curve.strength(self.lives, 0.5)
        is_straight = np.isfinite(median).all() and np.abs(np.diff(median, 2)).max() < 1e-7
        return bool(self.misfit(fit) > _REJECTED or (is_straight and self._posterior.kinds[ShapeKind.LINE] < RULED_OUT))

    def misfit_notices(self, fit: Fit) -> list[Notice]:
        if not self.rejects(fit):
            return []
        text = tr(
            "The tests reject “{model}”: a curve of another shape describes them far better, so these figures may be "
            "well off. Use the automatic curve.",
            model=fit.model.name,
        )
        return [Notice("model_rejected", text, remedy_model=AUTOMATIC)]

    def quantile(self, y: Floats, probability: float) -> Floats:
        assert self.automatic and self.automatic.solution.curve
        return self.automatic.solution.curve.strength(y, probability)

    def distance(self, x: Floats) -> Distance | None:
        """Of a design curve that has these log10 stresses at `lives`. None if it has none."""
        analysis = self._series.analysis
        own = self._posterior.lower_bound(analysis.design_probability, analysis.confidence).strength(self.lives)
        shares = 10 ** (x - own)[np.isfinite(x)] - 1
        return Distance(float(shares.min()), float(shares.max())) if len(shares) else None

    def on_design(self, design: Design) -> Design:
        """With a notice where it lies well above the automatic one, among the tests or at the reference life."""
        if design.curve is None or not self.applies_to(design.fit):
            return design
        analysis = design.fit.series.analysis
        y = np.append(self.lives, np.log10(analysis.reference_cycles))
        x, shares = design.log_strengths(y), (analysis.design_probability, analysis.confidence)
        found, headline = self.bound_notices(design.fit, x, y, *shares), design.headline
        if headline and self.bound_notices(design.fit, x[-1:], y[-1:], *shares):
            headline = replace(headline, notices=(*found, *headline.notices))
        return replace(design, headline=headline, notices=(*found, *design.notices))

    def bound_notices(self, fit: Fit, x: Floats, y: Floats, probability: float, confidence: float) -> list[Notice]:
        """For points of the fit's own lower bound, in log10."""
        if not self.applies_to(fit):
            return []
        own = self._posterior.lower_bound(probability, confidence).strength(y)
        allowed = np.maximum(np.log10(1 + _ABOVE), _OF_MARGIN * (self.quantile(y, probability) - own))
        is_above = (x - own > allowed) & (y >= self.lives[0])
        if not is_above.any():
            return []
        worst = int(np.where(is_above, x - own, 0).argmax())
        text = tr(
            "At {cycles:2} cycles this design curve lies {share:% 2} above the automatic one, which allows for other "
            "shapes. It holds only if “{model}” is the material's true shape. If you are not sure of that, use the "
            "automatic curve.",
            cycles=float(10 ** y[worst]),
            share=float(10 ** (x - own)[worst] - 1),
            model=fit.model.name,
        )
        return [Notice("above_automatic", text, remedy_model=AUTOMATIC)]
