"""What a crack-growth fit shows."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fatigue_core.data.formatting import brief, percent, rounded
from fatigue_core.data.notices import Notice
from fatigue_core.data.specimens import Specimen
from fatigue_core.estimation.families import special
from fatigue_core.models.contract import DataTable, KeyFigure, Solution
from fatigue_core.models.crack_growth.curves import DRAWS, ENDLESS
from fatigue_core.models.crack_growth.figures import growth_figures
from fatigue_core.models.crack_growth.workings import Workings
from fatigue_core.presentation.figure import Figure

_STAGES = {"threshold": "Threshold", "growth": "Paris law", "defects": "Defects"}
_LIMIT_DEPENDS_ON = ("alpha_global", "c_reduction", "alpha_reduction")


@dataclass(frozen=True, eq=False, kw_only=True)
class GrowthSolution(Solution):
    workings: Workings

    def _limit(self, probability: float) -> float:
        return float(10 ** self.curve.strength(ENDLESS, probability)) if self.curve else math.nan

    def _limit_range(self) -> tuple[float, float] | None:
        """The median fatigue limit over the fits that describe the lives about as well."""
        material, paris = self.workings.material, self.workings.paris
        if not (material and paris):
            return None
        low, high = (self._limit(0.5) * c_sl / material.c_sl for c_sl in paris.c_sl_range)
        return low, high

    def method(self) -> str:
        text = (
            "The threshold is regressed on the FGA sizes, the Paris law is fitted by least squares on the relative "
            "error of log₁₀ N, and a Gumbel distribution is fitted to the defect sizes."
        )
        if self.problem.options["method"] == "monte-carlo":
            text += f" The curves are Kaplan-Meier estimates from {DRAWS:,} simulated lives at each stress."
        return text

    def resampled(self, random: np.random.Generator) -> tuple[Specimen, ...]:
        """The specimens themselves, drawn with replacement, which keeps the errors of the measured sizes."""
        rows = list(dict.fromkeys(row for evidence in self.workings.used.values() for row in evidence.rows))
        return tuple(self.problem.series.specimens[row] for row in random.choice(rows, len(rows)))

    def life_span(self) -> tuple[float, float]:
        return 6.0, 12.0

    def advice(self) -> list[Notice]:
        workings, series, notices = self.workings, self.problem.series, []
        if self.curve is None:
            return []
        spread = self._limit_range()
        if spread and (spread[1] > 1.1 * spread[0] or self.unsettled("c_reduction")):
            text = (
                f"The fatigue limit rests on c_reduction, which these lives hardly settle: a larger one lowers it. "
                f"Fits about as good put its median anywhere from {rounded(spread[0])} to "
                f"{series.stress_text(spread[1])}. Test at lower stresses, or fix c_reduction."
            )
            notices.append(Notice("limit_uncertain", text))
        count = len(workings.used["growth"])
        # So few inside would happen by chance in one campaign of a hundred.
        if count and special().bdtr(workings.inside_bands, count, 0.95) < 0.01:
            text = (
                f"Only {workings.inside_bands} of {count} specimens lie inside their own 95 % band, so the curves "
                "understate the scatter. Check the sizes, and compare with a model fitted to the lives alone."
            )
            notices.append(Notice("bands_too_narrow", text))
        return notices

    def reading_notices(self, x: float, y: float) -> list[Notice]:
        if y > 1:
            return []
        text = "At so high a stress no FGA forms, and the life is below the model's range. It is given as 0."
        return [Notice("no_fga", text)]

    def key_figures(self) -> list[KeyFigure]:
        workings, series, figures = self.workings, self.problem.series, []
        if self.curve:
            spread = self._limit_range()
            doubtful = self.unsettled(*_LIMIT_DEPENDS_ON) or bool(spread and spread[1] > 1.1 * spread[0])
            figures += [
                KeyFigure(f"Fatigue limit, {percent(p)} fail", series.stress_text(self._limit(p)), doubtful)
                for p in series.analysis.probabilities
            ]
            figures.append(self.figure_of("m_paris", "Paris exponent"))
        if workings.part_defects:
            figures += [
                KeyFigure(f"Defect size, {name}", f"{rounded(float(workings.part_defects.quantile(p)))}\u00a0µm")
                for name, p in (("median", 0.5), ("99 %", 0.99))
            ]
        if workings.paris:
            figures.append(KeyFigure("Residual scatter of log N", rounded(workings.paris.scatter, 2)))
        if self.curve and (count := len(workings.used["growth"])):
            figures.append(KeyFigure("Inside their 95 % band", f"{workings.inside_bands} of {count}"))
        return figures

    def details(self) -> dict[str, Any]:
        workings, material = self.workings, self.workings.material
        probabilities = self.problem.series.analysis.probabilities if self.curve else ()
        return {
            "fatigue_limit": [{"probability": p, "stress": self._limit(p)} for p in probabilities],
            "fatigue_limit_range": self._limit_range(),
            "hardness": material and material.hardness,
            "c_sl": material and material.c_sl,
            "mu_defect_at_volume": workings.part_defects and workings.part_defects.mu,
            "residual_scatter": workings.paris and workings.paris.scatter,
            "inside_band": workings.inside_bands if material else None,
            "stages": {
                stage: [name for _, name in sorted(zip(evidence.rows, evidence.names, strict=True))]
                for stage, evidence in workings.used.items()
            },
        }

    def tables(self) -> list[DataTable]:
        used, series = self.workings.used, self.problem.series
        if not series.specimens:
            return []
        growth, members = used.get("growth"), {stage: set(evidence.rows) for stage, evidence in used.items()}
        shares = dict(zip(growth.rows, growth["stage_one"] / growth["cycles"], strict=True)) if growth else {}
        subtracted = any(share < 1 for share in shares.values())
        rows = [
            (
                series.label_of(row),
                *("used" if row in members.get(stage, ()) else "–" for stage in _STAGES),
                *([brief(100 * shares.get(row, np.nan), 5)] if subtracted else []),
            )
            for row in range(len(series.specimens))
        ]
        if not subtracted and all("–" not in row[1:] for row in rows):
            return []
        return [
            DataTable("Specimens in each stage", ("ID", *_STAGES.values(), *["Stage I / % of life"] * subtracted), rows)
        ]

    def figures(self) -> list[Figure]:
        return growth_figures(self.workings)
