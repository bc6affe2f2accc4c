"""What the report says, and in which order."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import count
from typing import Protocol

from fatigue_core.analysis.comparison.ranking import rank_models
from fatigue_core.analysis.comparison.two_series import compare_series
from fatigue_core.data.catalogues import Catalogue
from fatigue_core.data.formatting import brief
from fatigue_core.data.language import catalogue, in_english, speaking
from fatigue_core.data.log import Change
from fatigue_core.data.messages import joined, listed, tr, trn
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.progress import Checkpoint, no_checkpoint
from fatigue_core.data.report_settings import DETAILS, SECTIONS, ReportSettings
from fatigue_core.data.script_hints import without_hints
from fatigue_core.data.series import CONDITIONS
from fatigue_core.data.version import __version__
from fatigue_core.presentation import report_sections as sections
from fatigue_core.presentation import results
from fatigue_core.presentation.blocks import (
    Block,
    EndMark,
    Facts,
    FrontPage,
    Grid,
    Heading,
    Laboratory,
    Paragraph,
    Pictures,
    Printout,
    Signatures,
    Title,
)
from fatigue_core.presentation.comparisons import Comparison, medians_figure, of_models, of_series
from fatigue_core.presentation.evaluation import Evaluation, completed
from fatigue_core.presentation.figure import Figure
from fatigue_core.presentation.photographs import photograph_section
from fatigue_core.presentation.sn_figure import Overlay, can_overlay, sn_figure
from fatigue_core.presentation.specimen_table import specimen_table
from fatigue_core.tables.writer import data_fingerprint

_DOT = "  ·  "
_SCOPE = tr("The results apply only to the items tested. This report may be reproduced only in full.")


@dataclass(frozen=True)
class Contents:
    """The findings to report. A series that could not be fitted is reported too, with the reason and its specimens.
    `rankings` are by series key; a comparison that could not be made is the reason why."""

    evaluations: Sequence[Evaluation]
    rankings: Mapping[int, Comparison] = field(default_factory=dict)
    contrasts: Sequence[Comparison | Notice] = ()
    overlays: Sequence[Overlay] = ()


class ReportedProject(Protocol):
    """What a report takes from the project."""

    @property
    def report(self) -> ReportSettings: ...

    @property
    def log(self) -> tuple[Change, ...]: ...

    @property
    def log_stress(self) -> bool: ...


class _NoProject:
    report, log, log_stress = ReportSettings(), tuple[Change, ...](), True


def contents_for(
    evaluations: Sequence[Evaluation], wanted: Collection[str], checkpoint: Checkpoint = no_checkpoint
) -> Contents:
    """Does all the slow work that the wanted sections need."""
    evaluations = [completed(each) for each in evaluations]
    tested = [each.series for each in evaluations if each.series.specimens]
    rankings = {each.key: of_models(rank_models(each, checkpoint)) for each in tested if "models" in wanted}
    contrasts: list[Comparison | Notice] = []
    for other in tested[1:] if "series" in wanted else ():
        try:
            contrasts.append(of_series(compare_series(tested[0], other, checkpoint)))
        except InputError as error:
            text = tr("“{second}” was not compared with “{first}”.", second=other.title, first=tested[0].title)
            contrasts.append(Notice("not_compared", joined([text, str(error)])))
    return Contents(evaluations, rankings, contrasts)


def build_report(
    contents: Contents,
    project: ReportedProject | None = None,
    laboratory: Laboratory | None = None,
    language: Catalogue | None = None,
) -> Printout:
    """The contents may have been worked out in another language."""
    language = language or catalogue()
    with speaking(language):
        return _Builder(contents, project or _NoProject(), laboratory or Laboratory()).report().translated(language)


class _Builder:
    def __init__(self, contents: Contents, project: ReportedProject, laboratory: Laboratory) -> None:
        self._contents, self._project, self._laboratory = contents, project, laboratory
        self._details = {name: text.strip() for name, text in project.report.details.items() if text.strip()}
        self._details.setdefault("issued", date.today().isoformat())
        self._wanted = project.report.sections
        self._title = self._details.get("title", tr("Fatigue test report"))
        self._numbers = count(1)

    def report(self) -> Printout:
        evaluations = self._contents.evaluations
        names = listed([each.series.title for each in evaluations], 6)
        blocks: list[Block] = []
        if len(evaluations) > 1:
            blocks += [FrontPage([*self._head(names), *self._overview(), *self._contrasts()])]
        for evaluation in evaluations:
            series, fit = evaluation.series, evaluation.fit
            about = joined(
                [fit.model.name if fit else tr("No fit"), results.census(series) if series.specimens else ""], _DOT
            )
            ratio = [(CONDITIONS["stress_ratio"], text)] if (text := sections.ratio_text(series)) else []
            if len(evaluations) == 1:
                head = self._head(joined([series.title, about], _DOT), ratio)
            else:
                head = [Title(series.title, about), Facts(ratio)] if ratio else [Title(series.title, about)]
            blocks += self._series(evaluation, head)
        simulated = tr("simulated data") if any(each.series.simulated for each in evaluations) else ""
        number = tr("Report {number}", number=self._details["number"][:40]) if "number" in self._details else ""
        footer = joined([number, simulated, self._laboratory.name, names], _DOT)
        return Printout(joined([self._title, names], ": "), footer, [*blocks, *self._ending()])

    def _head(self, subtitle: str, of_series: Sequence[tuple[str, str]] = ()) -> list[Block]:
        materials = dict.fromkeys(each.series.conditions.get("material", "") for each in self._contents.evaluations)
        facts = [(DETAILS[name], self._details.get(name, "")) for name in ("number", "customer", "order")]
        facts.append((tr("Material"), "; ".join(filter(None, materials))))
        facts += of_series
        facts += [(DETAILS[name], self._details.get(name, "")) for name in ("tested", "issued")]
        return [self._laboratory, Title(self._title, subtitle), Facts([fact for fact in facts if fact[1]])]

    def _pictures(self, *figures: Figure) -> Pictures:
        return Pictures(
            tuple(
                (each, tr("Figure {number}. {caption}", number=next(self._numbers), caption=each.caption))
                for each in figures
            )
        )

    def _gallery(self, heading: str, figures: Sequence[Figure]) -> list[Block]:
        rows: list[list[Figure]] = []
        for figure in figures:
            if rows and len(rows[-1]) == 1 and not (figure.is_wide or rows[-1][0].is_wide):
                rows[-1].append(figure)
            else:
                rows.append([figure])
        pairs = [self._pictures(*row) for row in rows]
        return [Heading(heading), *pairs] if pairs else []

    def _overview(self) -> list[Block]:
        evaluations, rows, notices = self._contents.evaluations, list[tuple[str, ...]](), list[Block]()
        for each in evaluations:
            series, fit, cycles = each.plotted, each.fit, each.series.analysis.reference_cycles
            design = results.design_figure(each)
            median = results.strength_text(fit.strength(cycles, 0.5), series) if fit else "–"
            value = joined([design.text, joined(["(", series.analysis.design_name, ")"], "")]) if design else "–"
            if fit and not fit.model.quotes_strength:
                value = each.key_figures[0].text
            model = fit.model.name if fit else tr("No fit")
            rows.append(
                (
                    joined([series.title, each.condition], ", "),
                    model,
                    str(len(series.specimens)),
                    brief(cycles),
                    median,
                    value,
                )
            )
            if warnings := sum(notice.warning for notice in each.notices) + (fit is None):
                text = trn(
                    "“{series}” has {count} warning: see its own page.",
                    "“{series}” has {count} warnings: see its own page.",
                    warnings,
                    series=series.title,
                )
                notices.append(Notice("limited", text))
            if not can_overlay(series, evaluations[0].series):
                text = tr("“{series}” is in {unit}, and not in Figure 1.", series=series.title, unit=series.unit)
                notices.append(Notice("not_drawn", text, False))
        header = (tr("Series"), tr("Model"), tr("Tests"), tr("At cycles"), tr("Median strength"), tr("Design value"))
        figure = medians_figure([(each.series, each.fit) for each in evaluations], self._project.log_stress)
        return [self._pictures(figure), Heading(tr("Results")), Grid(header, rows, frozenset(range(2, 6))), *notices]

    def _comparison(self, comparison: Comparison, with_figure: bool) -> list[Block]:
        table = comparison.table
        grid = Grid(table.header, table.rows, frozenset(range(1, len(table.header))))
        picture = [self._pictures(comparison.figure)] if with_figure else []
        remarks = [Paragraph(without_hints(each.text), small=True) for each in comparison.notices if with_figure]
        return [Paragraph(comparison.verdict, keep_with_next=True), grid, *remarks, *picture]

    def _contrasts(self) -> list[Block]:
        blocks = [
            block
            for each in self._contents.contrasts
            for block in ([each] if isinstance(each, Notice) else self._comparison(each, with_figure=False))
        ]
        return [Heading(SECTIONS["series"]), *blocks] if blocks and "series" in self._wanted else []

    def _series(self, evaluation: Evaluation, head: list[Block]) -> list[Block]:
        series, fit, wanted = evaluation.series, evaluation.fit, self._wanted
        if series.simulated:
            head.append(Notice("simulated", tr("These specimens are simulated. They are not test results.")))
        curves = sn_figure(series, evaluation, self._contents.overlays, self._project.log_stress)
        main, *further = evaluation.figures if evaluation.leads_with_own_figure else (curves, *evaluation.figures)
        further += [curves] if evaluation.leads_with_own_figure and evaluation.headline else []
        head += sections.leading_results(evaluation)
        blocks: list[Block] = [FrontPage([*head, self._pictures(main), *sections.key_results(evaluation)])]
        blocks += sections.conditions(series) if "conditions" in wanted else []
        blocks += sections.method(evaluation, fit) if fit and "method" in wanted else []
        blocks += sections.strength_table(evaluation, fit) if fit and "strengths" in wanted else []
        blocks += self._gallery(tr("Figures of the model"), further if "figures" in wanted else ())
        blocks += self._gallery(SECTIONS["diagnostics"], evaluation.diagnostics if "diagnostics" in wanted else ())
        if "models" in wanted and (ranking := self._contents.rankings.get(series.key)):
            blocks += [Heading(SECTIONS["models"]), *self._comparison(ranking, with_figure=True)]
        blocks += specimen_table(series, self._project.report.own_columns)
        blocks += [Paragraph(tr("Source: {source}", source=series.source), small=True)] if series.source else []
        return blocks + (photograph_section(series) if "photographs" in wanted else [])

    def _ending(self) -> list[Block]:
        details, blocks = self._details, list[Block]()
        titles = {in_english(each.series.title) for each in self._contents.evaluations}
        if "log" in self._wanted and (log := [each.cells for each in self._project.log if each.series in titles]):
            blocks += [Heading(SECTIONS["log"]), Grid(Change.HEADER, log)]
        if "remarks" in details:
            blocks += [Heading(tr("Remarks")), Paragraph(details["remarks"])]
        blocks.append(Heading(tr("Traceability")))
        for each in self._contents.evaluations:
            series, options = each.series, results.chosen_options(each.fit) if each.fit else []
            facts = [
                f"Gigacycle {__version__}",
                tr("Model: {model}", model=series.analysis.model),
                sections.in_line(options),
            ]
            text = joined([series.title, joined(facts, _DOT)], ". ")
            if series.specimens:
                text = joined(
                    [text, tr("Fingerprint of the specimens (SHA-256): {digest}", digest=data_fingerprint(series))],
                    "\n",
                )
            blocks.append(Paragraph(text, small=True, keep_with_next=True))
        people = tuple((DETAILS[name], details.get(name, "")) for name in ("prepared_by", "approved_by"))
        return [*blocks, Paragraph(_SCOPE, keep_with_next=True), Signatures(people), EndMark(tr("End of report"))]
