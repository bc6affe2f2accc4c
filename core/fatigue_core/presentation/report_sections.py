"""The sections of the report that describe one series."""

from collections.abc import Sequence

from fatigue_core.analysis.curves import life_range
from fatigue_core.analysis.fitting import Fit
from fatigue_core.data.formatting import percent, power_of_ten
from fatigue_core.data.notices import Notice
from fatigue_core.data.series import CONDITIONS, Series
from fatigue_core.data.units import NO_UNIT, QUANTITIES
from fatigue_core.presentation import results
from fatigue_core.presentation.blocks import Block, DataTable, Facts, Formula, Grid, Heading, Paragraph
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.presentation.views import view_of
from fatigue_core.presentation.views.general import KeyFigure

_UNCERTAIN = "*"


def key_results(evaluation: Evaluation) -> list[Block]:
    if evaluation.fit is None:
        return [Heading("Results"), Notice("no_fit", evaluation.refusal), *evaluation.notices]
    title, figures = results.headline(evaluation)
    remark = "These are best estimates without a confidence bound, not design values."
    if evaluation.design and (design := results.design_figure(evaluation)):
        figures.append(design)
        remark = f"{evaluation.design.description} The other values are best estimates."
    remark = view_of(evaluation.fit).remark() or remark
    every = [*figures, *evaluation.key_figures]
    if any(each.interval for each in every):
        remark += " Square brackets hold 95 % intervals."
    if any(each.uncertain for each in every):
        remark += f" {_UNCERTAIN} Not settled by the tests: see the notices."

    def facts(shown: Sequence[KeyFigure]) -> Facts:
        rows = [
            (each.label, each.text + f" {_UNCERTAIN}" * each.uncertain, each.interval and f"[{each.interval}]")
            for each in shown
        ]
        return Facts(rows, strong=True)

    leading: list[Block] = [Heading(title), facts(figures)] if figures else []
    further: list[Block] = [Heading("Key figures"), facts(evaluation.key_figures)] if evaluation.key_figures else []
    return [*leading, *further, Paragraph(remark, small=True), *evaluation.notices]


def strength_table(evaluation: Evaluation, fit: Fit) -> list[Block]:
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
    blocks: list[Block] = [Heading("Strength by life"), Grid(header, rows, frozenset(range(1, len(header))))]
    if any(cell.startswith("(") for row in rows for cell in row):
        remark = "Values in brackets lie outside the tested range, or where the tests leave the curve open."
        blocks.append(Paragraph(remark, small=True))
    return blocks


def method(evaluation: Evaluation, fit: Fit) -> list[Block]:
    how = view_of(fit).method() if fit.solution.free_count else "All parameters were given, not estimated."
    header = ("Parameter", "Meaning", "Value", "95 % interval", "Status")
    rows = [
        (row.name, row.label, row.value, row.interval, row.status)
        for row in results.parameter_rows(fit, evaluation.intervals)
    ]
    table = Grid(header, rows, frozenset({2, 3}))
    if not evaluation.intervals:
        table = Grid(header[:3] + header[4:], [row[:3] + row[4:] for row in rows], frozenset({2}))
    quantity = QUANTITIES[fit.series.quantity][0].lower()
    quantity += "" if fit.series.unit == NO_UNIT else f" in {fit.series.unit}"
    settings = results.goodness(fit)
    return [
        Heading("Method"),
        Paragraph(
            f"{fit.model.name}. S is the {quantity}, N the cycles and F the probability of failure. {how}",
            keep_with_next=True,
        ),
        Formula(fit.model.equation),
        Paragraph(f"Source: {fit.model.source}", small=True),
        Heading("Parameters"),
        table,
        Paragraph("  ·  ".join(f"{each.label}: {each.text}" for each in settings), small=True),
        *(block for table in view_of(fit).tables() for block in data_table(table)),
    ]


def data_table(table: DataTable) -> list[Block]:
    return [Heading(table.title), Grid(table.header, table.rows, frozenset(range(1, len(table.header))))]


def conditions(series: Series) -> list[Block]:
    rows: list[tuple[str, ...]] = [
        (CONDITIONS.get(name, name), text) for name, text in series.conditions.items() if text
    ]
    return [Heading("Test conditions"), Facts(rows)] if rows else []
