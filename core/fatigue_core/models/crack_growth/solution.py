"""What a crack-growth fit finds."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.specimens import Specimen
from fatigue_core.estimation.families import special
from fatigue_core.models.contract import Quantity, Solution
from fatigue_core.models.crack_growth.curves import ENDLESS
from fatigue_core.models.crack_growth.findings import Findings

_LIMIT_DEPENDS_ON = ("alpha_global", "c_reduction", "alpha_reduction")


@dataclass(frozen=True, eq=False, kw_only=True)
class GrowthSolution(Solution):
    findings: Findings

    def _limit(self, probability: float) -> float:
        return float(10 ** self.curve.strength(ENDLESS, probability)) if self.curve else math.nan

    def _limit_range(self) -> tuple[float, float] | None:
        """The median fatigue limit over the fits that describe the lives about as well."""
        material, paris = self.findings.material, self.findings.paris
        if not (material and paris):
            return None
        low, high = (self._limit(0.5) * c_sl / material.c_sl for c_sl in paris.c_sl_range)
        return low, high

    def resampled(self, random: np.random.Generator) -> tuple[Specimen, ...]:
        """The specimens themselves, drawn with replacement, which keeps the errors of the measured sizes."""
        rows = list(dict.fromkeys(row for measured in self.findings.used.values() for row in measured.rows))
        return tuple(self.problem.series.specimens[row] for row in random.choice(rows, len(rows)))

    def conclusions(self) -> list[Notice]:
        findings, series, notices = self.findings, self.problem.series, []
        if self.curve is None:
            return []
        spread = self._limit_range()
        if spread and (spread[1] > 1.1 * spread[0] or self.unsettled("c_reduction")):
            text = tr(
                "The fatigue limit rests on the factor of the threshold reduction, which these lives hardly settle: a "
                "larger one lowers it. Fits about as good put its median anywhere from {low} to {high}. Test at lower "
                "stresses, or fix that factor.",
                low=spread[0],
                high=series.stress_text(spread[1]),
            )
            notices.append(Notice("limit_uncertain", text))
        count = len(findings.used["growth"])
        # So few inside would happen by chance in one campaign of a hundred.
        if count and special().bdtr(findings.inside_bands, count, 0.95) < 0.01:
            text = tr(
                "Only {inside} of {count} specimens lie inside their own 95 % band, so the curves understate the "
                "scatter. Check the sizes, and compare with a model fitted to the lives alone.",
                inside=findings.inside_bands,
                count=count,
            )
            notices.append(Notice("bands_too_narrow", text))
        return notices

    def reading_notices(self, x: float, y: float) -> list[Notice]:
        if y > 1:
            return []
        text = tr("At so high a stress no FGA forms, and the life is below the model's range. It is given as 0.")
        return [Notice("no_fga", text)]

    def quantities(self) -> list[Quantity]:
        found, defects = [], self.findings.part_defects
        if self.curve:
            low, high = self._limit_range() or (1, 1)
            found += [
                Quantity(
                    tr("Fatigue limit, {p:%} fail", p=p),
                    "stress",
                    self._limit(p),
                    _LIMIT_DEPENDS_ON,
                    doubtful=high > 1.1 * low,
                )
                for p in self.problem.series.analysis.probabilities
            ]
            found.append(self.quantity_of("m_paris", tr("Paris exponent")))
        sizes = {tr("Defect size, median"): 0.5, tr("Defect size, 99 %"): 0.99}
        return found + [Quantity(label, "size", float(defects.quantile(p))) for label, p in sizes.items() if defects]

    def details(self) -> dict[str, Any]:
        findings, material = self.findings, self.findings.material
        probabilities = self.problem.series.analysis.probabilities if self.curve else ()
        return {
            "fatigue_limit": [{"probability": p, "stress": self._limit(p)} for p in probabilities],
            "fatigue_limit_range": self._limit_range(),
            "hardness": material and material.hardness,
            "c_sl": material and material.c_sl,
            "mu_defect_at_volume": findings.part_defects and findings.part_defects.mu,
            "residual_scatter": findings.paris and findings.paris.scatter,
            "inside_band": findings.inside_bands if material else None,
            "stages": {
                stage: [name for _, name in sorted(zip(measured.rows, measured.names, strict=True))]
                for stage, measured in findings.used.items()
            },
        }
