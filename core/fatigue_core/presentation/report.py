"""What the report says, as a list of blocks. All text in them is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import count

from fatigue_core.fitting import Fit
from fatigue_core.models.contract import DataTable, KeyFigure
from fatigue_core.notices import Notice
from fatigue_core.numerals import percent, power_of_ten
from fatigue_core.presentation import results
from fatigue_core.presentation.curves import life_range
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.presentation.figure import Figure
from fatigue_core.presentation.sn_figure import Overlay, sn_figure
from fatigue_core.series import CONDITIONS, Series
from fatigue_core.specimens import COLUMNS, Specimen
from fatigue_core.units import NO_UNIT, QUANTITIES, per_unit
from fatigue_core.version import __version__

_UNCERTAIN = "*"


@dataclass(frozen=True)
class Title:
    """Starts a page."""

    text: str
    subtitle: str


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: str = "body"  # or "small", "formula"


@dataclass(frozen=True)
class Table:
    """A table without a header is a list of labels and values. `numeric` columns are set to the right."""

    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    numeric: frozenset[int] = frozenset()
    strong: bool = False


@dataclass(frozen=True)
class Picture:
    figure: Figure
    caption: str
    large: bool = False


Block = Title | Heading | Paragraph | Table | Picture | Notice


@dataclass(frozen=True)
class Report:
    title: str
    footer: str
    blocks: list[Block]


def build_report(
    evaluations: Sequence[Evaluation], overlays: Sequence[Overlay] = (), log_stress: bool = True
) -> Report:
    """A series that could not be fitted is reported too, with the reason and its specimens."""
    blocks: list[Block] = []
    numbers = count(1)

    def picture(figure: Figure, large: bool = False) -> Picture:
        return Picture(figure, f"Figure {next(numbers)}. {figure.caption}", large)

    for evaluation in evaluations:
        series, fit = evaluation.series, evaluation.fit
        facts = [fit.model.name if fit else "No fit", results.census(series) if series.specimens else "no specimens"]
        blocks.append(Title(series.title, "  ·  ".join(facts)))
        if series.simulated:
            blocks.append(Notice("simulated", "These specimens are simulated. They are not test results."))
        blocks.append(picture(sn_figure(series, evaluation, overlays, log_stress), large=True))
        blocks += _results(evaluation)
        if fit:
            blocks += [*_strength_table(evaluation, fit), *_method(evaluation, fit)]
        blocks += _conditions(series)
        if evaluation.figures:
            blocks += [Heading("Further figures"), *(picture(figure) for figure in evaluation.figures)]
        if evaluation.diagnostics:
            blocks += [Heading("Checks of the fit"), *(picture(figure) for figure in evaluation.diagnostics)]
        blocks += _specimens(series)
    title = ", ".join(evaluation.series.title for evaluation in evaluations)
    return Report(f"Fatigue test report: {title}", f"Gigacycle {__version__}  ·  {date.today().isoformat()}", blocks)


def _figure_table(figures: Sequence[KeyFigure]) -> Table:
    rows = [
        (
            each.label,
            f"{each.text} {_UNCERTAIN}" if each.uncertain else each.text,
            each.interval and f"[{each.interval}]",
        )
        for each in figures
    ]
    return Table((), rows if any(each.interval for each in figures) else [row[:2] for row in rows], strong=True)


def _results(evaluation: Evaluation) -> list[Block]:
    if evaluation.fit is None:
        return [Heading("Results"), Notice("no_fit", evaluation.refusal), *evaluation.notices]
    title, leading = results.headline(evaluation)
    figures = [replace(each, label=f"{title}, {each.label}") for each in leading]
    remark = "These are best estimates without a confidence bound, not design values."
    if evaluation.design and (design := results.design_figure(evaluation)):
        figures.append(replace(design, label=f"{title}, design value {evaluation.series.analysis.design_name}"))
        remark = f"{evaluation.design.description} The other values are best estimates."
    figures += evaluation.key_figures
    if any(each.interval for each in figures):
        remark += " Square brackets hold 95 % intervals."
    if any(each.uncertain for each in figures):
        remark += f" {_UNCERTAIN} Not settled by the tests: see the notices."
    listing: list[Block] = [Heading("Notices"), *evaluation.notices] if evaluation.notices else []
    return [Heading("Results"), _figure_table(figures), Paragraph(remark, "small"), *listing]


def _strength_table(evaluation: Evaluation, fit: Fit) -> list[Block]:
    if fit.solution.curve is None or fit.solution.only_at is not None:
        return []
    series, probabilities = fit.series, fit.series.analysis.probabilities
    design = evaluation.design if evaluation.design and evaluation.design.curve else None
    low, high = life_range(fit, margin=0)
    rows = []
    for exponent in range(low, high + 1):
        readings = [fit.strength(10.0**exponent, probability) for probability in probabilities]
        readings += [design.strength(10.0**exponent)] if design else []
        texts = [results.strength_text(each, series) for each in readings]
        marked = [
            f"({text})" if each.notices and each.stress else text for text, each in zip(texts, readings, strict=True)
        ]
        rows.append((power_of_ten(exponent), *marked))
    header = ("Cycles", *(f"{percent(probability)} fail" for probability in probabilities))
    header += (series.analysis.design_name,) if design else ()
    blocks: list[Block] = [Heading("Strength by life"), Table(header, rows, frozenset(range(1, len(header))))]
    if any(cell.startswith("(") for row in rows for cell in row):
        remark = "Values in brackets lie outside the tested range, or where the tests leave the curve open."
        blocks.append(Paragraph(remark, "small"))
    return blocks


def _method(evaluation: Evaluation, fit: Fit) -> list[Block]:
    how = fit.solution.method() if fit.solution.free_count else "All parameters were given, not estimated."
    header = ("Parameter", "Meaning", "Value", "95 % interval", "Status")
    rows = [
        (row.name, row.label, row.value, row.interval, row.status)
        for row in results.parameter_rows(fit, evaluation.intervals)
    ]
    table = Table(header, rows, frozenset({2, 3}))
    if not evaluation.intervals:
        table = Table(header[:3] + header[4:], [row[:3] + row[4:] for row in rows], frozenset({2}))
    quantity = QUANTITIES[fit.series.quantity][0].lower()
    quantity += "" if fit.series.unit == NO_UNIT else f" in {fit.series.unit}"
    settings = [*results.chosen_options(fit), *results.goodness(fit)]
    return [
        Heading("Method"),
        Paragraph(f"{fit.model.name}. S is the {quantity}, N the cycles and F the probability of failure. {how}"),
        Paragraph(fit.model.equation, "formula"),
        Paragraph(f"Source: {fit.model.source}", "small"),
        Heading("Parameters"),
        table,
        Paragraph("  ·  ".join(f"{each.label}: {each.text}" for each in settings), "small"),
        *(block for table in fit.solution.tables() for block in _data_table(table)),
    ]


def _data_table(table: DataTable) -> list[Block]:
    return [Heading(table.title), Table(table.header, table.rows, frozenset(range(1, len(table.header))))]


def _conditions(series: Series) -> list[Block]:
    rows: list[tuple[str, ...]] = [
        (CONDITIONS.get(name, name), text) for name, text in series.conditions.items() if text
    ]
    rows += [("Source", series.source)] if series.source else []
    return [Heading("Test conditions"), Table((), rows)] if rows else []


def _specimens(series: Series) -> list[Block]:
    if not series.specimens:
        return []
    columns = ["specimen", "stress", "cycles", "runout"]
    columns += ["origin"] if any(each.origin for each in series.specimens) else []
    columns += [name for name in series.filled_columns if name not in ("excluded", "comment")]
    titles = {"stress": series.stress_symbol, "runout": "Outcome"}
    header = [titles.get(name) or per_unit(COLUMNS[name].title, COLUMNS[name].unit) for name in columns]
    rows = [[_cell(specimen, name) for name in columns] for specimen in series.specimens]
    remarks = [_remark(specimen) for specimen in series.specimens]
    if any(remarks):
        header.append("Remarks")
        rows = [[*row, remark] for row, remark in zip(rows, remarks, strict=True)]
    numeric = frozenset(index for index, name in enumerate(columns) if COLUMNS[name].accepts)
    return [Heading("Specimens, in test order"), Table(tuple(header), [tuple(row) for row in rows], numeric)]


def _cell(specimen: Specimen, column: str) -> str:
    if column == "runout" and column not in specimen.unreadable:
        return "run-out" if specimen.runout else "" if specimen.problem else "failure"
    return specimen.shown(column)


def _remark(specimen: Specimen) -> str:
    left_out = f"Left out, {specimen.problem.partition(': ')[0]}." if specimen.problem else ""
    return " ".join(
        filter(None, [f"Excluded: {specimen.excluded}." if specimen.excluded else left_out, specimen.comment])
    )
