"""What each stage of a crack-growth fit used and found."""

import numpy as np

from fatigue_core.data.formatting import brief, rounded
from fatigue_core.data.messages import joined, tr
from fatigue_core.models.crack_growth.curves import DRAWS
from fatigue_core.models.crack_growth.solution import GrowthSolution
from fatigue_core.presentation.blocks import DataTable
from fatigue_core.presentation.figure import Figure
from fatigue_core.presentation.views.crack_growth_figures import growth_figures
from fatigue_core.presentation.views.general import KeyFigure, View

_STAGES = {"threshold": tr("Threshold"), "growth": tr("Paris law"), "defects": tr("Defects")}


class CrackGrowthView(View):
    solution: GrowthSolution

    def method(self) -> str:
        text = tr(
            "The threshold is regressed on the FGA sizes, the Paris law is fitted by least squares on the relative "
            "error of log₁₀ N, and a Gumbel distribution is fitted to the defect sizes."
        )
        if self.options["method"] == "monte-carlo":
            return joined(
                [
                    text,
                    tr(
                        "The curves are Kaplan-Meier estimates from {draws} simulated lives at each stress.",
                        draws=format(DRAWS, ","),
                    ),
                ]
            )
        return text

    def key_figures(self) -> list[KeyFigure]:
        findings, figures = self.solution.findings, super().key_figures()
        if findings.paris:
            figures.append(KeyFigure(tr("Residual scatter of log N"), rounded(findings.paris.scatter, 2)))
        if self.solution.curve and (count := len(findings.used["growth"])):
            share = tr("{part} of {whole}", part=findings.inside_bands, whole=count)
            figures.append(KeyFigure(tr("Inside their 95 % band"), share))
        return figures

    def tables(self) -> list[DataTable]:
        used, series = self.solution.findings.used, self.series
        if not series.specimens:
            return []
        growth, members = used.get("growth"), {stage: set(measured.rows) for stage, measured in used.items()}
        shares = dict(zip(growth.rows, growth["stage_one"] / growth["cycles"], strict=True)) if growth else {}
        subtracted = any(share < 1 for share in shares.values())
        rows = [
            (
                series.id_of(row),
                *(tr("used") if row in members.get(stage, ()) else "–" for stage in _STAGES),
                *([brief(100 * shares.get(row, np.nan), 5)] if subtracted else []),
            )
            for row in range(len(series.specimens))
        ]
        if not subtracted and all("–" not in row[1:] for row in rows):
            return []
        header = (tr("ID"), *_STAGES.values(), *([tr("Stage I / % of life")] if subtracted else []))
        return [DataTable(tr("Specimens in each stage"), header, rows)]

    def figures(self) -> list[Figure]:
        return growth_figures(self.solution.findings)
