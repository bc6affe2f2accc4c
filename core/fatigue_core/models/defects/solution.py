"""What a fit of life over stress and defect size finds."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from fatigue_core.data.arrays import Floats, Indices
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import Notice
from fatigue_core.estimation.estimates import Interval, standard_errors
from fatigue_core.estimation.families import NORMAL, special
from fatigue_core.estimation.optimiser import Derivatives, Maximum, maximise_each
from fatigue_core.models.contract import Quantity, Solution
from fatigue_core.models.crack_growth.stages import DEFECTS
from fatigue_core.models.defects.curve import SIZE, DefectCurve
from fatigue_core.models.defects.likelihood import DefectLikelihood
from fatigue_core.models.defects.murakami import LARGEST_SIZE, PLACES, Murakami
from fatigue_core.models.lines import scatter_ratio

# In standard errors from the estimate: where the profile of the largest defect is taken.
_PROFILE = np.linspace(-5, 9, 29)


@dataclass(frozen=True, eq=False, kw_only=True)
class DefectSolution(Solution):
    curve: DefectCurve
    murakami: Murakami | None

    @property
    def sizes(self) -> Floats:
        """Of the specimens in the sample; NaN where not measured."""
        return self.problem.sample.inputs[SIZE.name]

    @cached_property
    def measured(self) -> Floats:
        return self.sizes[np.isfinite(self.sizes)]

    @property
    def _to_largest(self) -> float:
        """The mean of the part's Gumbel distribution, in scales above the specimens' location."""
        return math.log(self.problem.options["volume_ratio"]) + np.euler_gamma

    @property
    def largest(self) -> float:
        """The expected size of the largest defect in the part's volume."""
        return self.curve.tested.mu + self._to_largest * self.curve.tested.sigma

    @property
    def quoted_size(self) -> float:
        return float(self.problem.options["defect"] or self.largest)

    @cached_property
    def largest_interval(self) -> Interval | None:
        """95 %, by the profile likelihood with Student's critical value. None if a Gumbel parameter is fixed."""
        if self.ml_fit is None or len(self.problem.free(DEFECTS)) < 2:
            return None
        assert isinstance(self.ml_fit.likelihood, DefectLikelihood)
        likelihood, theta = replace(self.ml_fit.likelihood, anchor=self._to_largest), self.ml_fit.maximum.theta.copy()
        theta[4] = math.log(self.largest / likelihood.typical)
        value, gradient, hessian = (each[0] for each in likelihood.evaluate(theta[None]))
        error = standard_errors(Maximum(theta, value, gradient, hessian), likelihood.region)[4]
        starts = np.tile(theta, (len(_PROFILE), 1))
        starts[:, 4:] += min(error, 0.4) * _PROFILE[:, None]
        free = np.arange(6) != 4

        def held(theta: Floats, sets: Indices) -> Derivatives:
            value, gradient, hessian = likelihood.of_sample(theta, sets)
            return value, gradient * free, hessian * np.outer(free, free) - np.diag(~free)

        _, profile = maximise_each(held, starts, likelihood.region, self.problem.checkpoint, 1e-5, 40)
        roots = np.maximum.accumulate(np.sign(_PROFILE) * np.sqrt(2 * np.clip(value - profile, 0, 1e6)))
        critical = float(special().stdtrit(max(len(self.measured) - 1, 1), 0.975))
        ends = np.interp([-critical, critical], roots, starts[:, 4], left=np.nan, right=np.nan)
        low, high = (None if math.isnan(end) else likelihood.typical * math.exp(end) for end in ends.tolist())
        return low, high

    @property
    def explained(self) -> float:
        """The share of the variance of log life, at one stress, that comes from the sizes."""
        curve, shares = self.curve.for_defects(self.curve.tested), (np.arange(200) + 0.5) / 200
        sizes = np.maximum(curve.tested.quantile(shares), 0.1 * curve.tested.mu)
        variance = float(np.var(curve.c * np.log10(sizes)))
        return variance / (variance + curve.sigma**2)

    def largest_quantity(self) -> Quantity:
        label, mu, scale = tr("Largest defect, mean per part"), self.curve.tested.mu, self.curve.tested.sigma
        if self.problem.free(DEFECTS) == ("mu_defect",):
            return self.quantity_of("mu_defect", label, "size", lambda value: value + self._to_largest * scale)
        if self.problem.free(DEFECTS) == ("sigma_defect",):
            return self.quantity_of("sigma_defect", label, "size", lambda value: mu + self._to_largest * value)
        return Quantity(label, "size", self.largest, DEFECTS)

    def quantities(self) -> list[Quantity]:
        return [
            self.quantity_of("b", tr("Slope k"), convert=abs),
            self.quantity_of("c", tr("Size exponent c")),
            self.quantity_of("sigma", tr("Scatter TN at one size"), convert=partial(scatter_ratio, NORMAL)),
            Quantity(tr("Variance due to the sizes"), "share", 100 * self.explained, ("c", "sigma")),
        ]

    def details(self) -> dict[str, Any]:
        (lower, upper), murakami = self.largest_interval or (None, None), self.murakami
        return {
            "k": -self.curve.b,
            "T_N": scatter_ratio(NORMAL, self.curve.sigma),
            "sizes": len(self.measured),
            "variance_explained": self.explained,
            "largest_defect": {"size": self.largest, "lower": lower, "upper": upper},
            "murakami": murakami
            and {"size": self.quoted_size, "hardness": murakami.hardness, "stress_ratio": murakami.ratio}
            | {place: float(murakami.limit(self.quoted_size, place)) for place in PLACES},
        }

    def is_drawn_as_tested(self) -> bool:
        return not len(self.measured) or self.measured.min() <= self.quoted_size <= self.measured.max()

    def _unseen_size(self) -> list[Notice]:
        sizes, size = self.measured, self.quoted_size
        if self.is_drawn_as_tested():
            return []
        text = tr(
            "The curves are for defects of about {size} µm, outside those measured ({low} to {high} µm), and rest on "
            "the model alone. Confirm them by tests with such defects.",
            size=size,
            low=float(sizes.min()),
            high=float(sizes.max()),
        )
        return [Notice("size_extrapolated", text)]

    def reading_notices(self, x: float, y: float) -> list[Notice]:
        return self._unseen_size()

    def conclusions(self) -> list[Notice]:
        notices, options = self._unseen_size(), self.problem.options
        if (unmeasured := self.problem.sample.failed & np.isnan(self.sizes)).any():
            text = tr(
                "No defect size is given for {names}. Their lives count over all sizes, as those of run-outs do.",
                names=self.problem.names(unmeasured),
            )
            notices.append(Notice("sizes_missing", text, warning=False))
        if options["defect"] and options["volume_ratio"] != 1:
            text = tr("The curves are for the given defect size; the volume ratio moves only the largest defect.")
            notices.append(Notice("volume_unused", text, warning=False))
        if self.murakami and self.quoted_size > LARGEST_SIZE:
            text = tr("Murakami's limit holds for defects under about 1000 µm, and is too high for larger ones.")
            notices.append(Notice("outside_murakami_range", text))
        return notices
