"""The sections of the report that describe one series."""

from collections.abc import Sequence
from dataclasses import replace

from fatigue_core.analysis.curves import life_range
from fatigue_core.analysis.fitting import Fit
from fatigue_core.data.formatting import brief, power_of_ten, with_decimal_mark
from fatigue_core.data.load_cycle import nominal_ratio
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.script_hints import without_hints
from fatigue_core.data.series import CONDITIONS, Series
from fatigue_core.presentation import results
from fatigue_core.presentation.blocks import Block, DataTable, Facts, Formula, Grid, Heading, Paragraph
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.presentation.lead import lead_of
from fatigue_core.presentation.notices import ranked
from fatigue_core.presentation.views import view_of
from fatigue_core.presentation.views.general import KeyFigure

_UNCERTAIN = "*"


def _facts(shown: Sequence[KeyFigure]) -> Facts:
    rows = [
        (
            each.label,
            joined([each.text, _UNCERTAIN if each.uncertain else ""]),
            each.interval and joined(["[", each.interval, "]"], ""),
        )
        for each in shown
    ]
    return Facts(rows, strong=True)


def leading_results(evaluation: Evaluation) -> list[Block]:
    """What a job was done for, such as a weld's class. It stands above the picture."""
    if not evaluation.lead_title:
        return []
    return [Heading(evaluation.lead_title), _facts(evaluation.figures_that(lead=True)), *_own_verdict(evaluation)]


def _own_verdict(evaluation: Evaluation) -> list[Block]:
    """For a job's own figures: the window's doubt about them, and the finding."""
    lead = lead_of(evaluation)
    text = joined([lead.trust if lead and lead.is_doubtful else "", evaluation.finding])
    return [Paragraph(text)] if text else []


def key_results(evaluation: Evaluation) -> list[Block]:
    if evaluation.fit is None:
        return [Heading(tr("Results")), *_printed([Notice("no_fit", evaluation.refusal), *evaluation.notices])]
    title, figures = results.headline(evaluation)
    remark = tr("These are best estimates without a confidence bound, not design values.")
    if evaluation.design and (design := results.design_figure(evaluation)):
        figures.append(design)
        remark = joined([evaluation.design.description, tr("The other values are best estimates.")])
    if own := view_of(evaluation.fit).remark():
        remark = (
            joined([own, evaluation.design.description])
            if evaluation.lead_title and evaluation.design and figures
            else own
        )
    every = [*figures, *evaluation.key_figures]
    if any(each.interval for each in every):
        remark = joined([remark, tr("Square brackets hold 95 % intervals.")])
    if any(each.uncertain for each in every):
        remark = joined([remark, _UNCERTAIN, tr("Not settled by the tests: see the notices.")])
    leading: list[Block] = [Heading(title), _facts(figures)] if figures else []
    others = evaluation.figures_that(lead=False)
    further: list[Block] = [Heading(tr("Key figures")), _facts(others)] if others else []
    return [
        *_opening(evaluation),
        *leading,
        *further,
        Paragraph(remark, small=True),
        *_printed(ranked(evaluation.notices)),
    ]


def _printed(notices: list[Notice]) -> list[Notice]:
    return [replace(each, text=without_hints(each.text)) for each in notices]


def _opening(evaluation: Evaluation) -> list[Block]:
    """What the window leads with, unless the job has a lead of its own."""
    lead = lead_of(evaluation) if evaluation.design and not evaluation.lead_title else None
    if lead is None or lead.figure.is_design:
        return [] if evaluation.lead_title else _own_verdict(evaluation)
    title = joined([lead.figure.label, joined([lead.figure.text, lead.place])], ": ")
    return [Heading(title), Paragraph(joined([lead.trust, evaluation.finding]))]


def strength_table(evaluation: Evaluation, fit: Fit) -> list[Block]:
    if fit.solution.curve is None or fit.solution.only_at is not None or not fit.model.quotes_strength:
        return []
    series, probabilities = fit.series, fit.series.analysis.probabilities
    design = evaluation.design if evaluation.design and evaluation.design.curve else None
    low, high = life_range(fit, margin=0)
    rows, any_marked = [], False
    for exponent in range(low, high + 1):
        readings = [fit.strength(10.0**exponent, probability) for probability in probabilities]
        readings += [design.strength(10.0**exponent)] if design else []
        texts = [results.strength_text(each, series) for each in readings]
        marked = [
            joined(["(", text, ")"], "") if each.notices and each.stress else text
            for text, each in zip(texts, readings, strict=True)
        ]
        any_marked |= marked != texts
        rows.append((power_of_ten(exponent), *marked))
    header = (tr("Cycles"), *(tr("{probability:%} fail", probability=probability) for probability in probabilities))
    header += (series.analysis.design_name,) if design else ()
    title = tr("Strain by life") if series.is_strain else tr("Strength by life")
    blocks: list[Block] = [
        Heading(joined([title, evaluation.condition], ", ")),
        Grid(header, rows, frozenset(range(1, len(header)))),
    ]
    if any_marked:
        remark = tr("Values in brackets lie outside the tested range, or where the tests leave the curve open.")
        blocks.append(Paragraph(remark, small=True))
    return blocks


def method(evaluation: Evaluation, fit: Fit) -> list[Block]:
    how = view_of(fit).method() if fit.solution.free_count else tr("All parameters were given, not estimated.")
    header = (tr("Symbol"), tr("Meaning"), tr("Value"), tr("95 % interval"), tr("Status"))
    rows = [
        (row.symbol, row.label, row.value, row.interval, row.status)
        for row in results.parameter_rows(fit, evaluation.intervals)
    ]
    table = Grid(header, rows, frozenset({2, 3}))
    if not evaluation.intervals:
        table = Grid(header[:3] + header[4:], [row[:3] + row[4:] for row in rows], frozenset({2}))
    return [
        Heading(tr("Method")),
        Paragraph(joined([fit.model.name, joined([view_of(fit).symbols(), how])], ". "), keep_with_next=True),
        Formula(tuple(map(with_decimal_mark, fit.model.equation))),
        Paragraph(tr("Source: {source}", source=fit.model.source), small=True),
        Heading(tr("Parameters")),
        table,
        Paragraph(in_line(results.goodness(fit)), small=True),
        *(block for table in view_of(fit, evaluation.design_values).tables() for block in data_table(table)),
    ]


def in_line(figures: Sequence[KeyFigure]) -> str:
    return joined([joined([each.label, each.text], ": ") for each in figures], "  ·  ")


def data_table(table: DataTable) -> list[Block]:
    return [Heading(table.title), Grid(table.header, table.rows, frozenset(range(1, len(table.header))))]


def conditions(series: Series) -> list[Block]:
    rows: list[tuple[str, ...]] = [
        (CONDITIONS.get(name, name), text) for name, text in series.conditions.items() if text
    ]
    return [Heading(tr("Test conditions")), Facts(rows)] if rows else []


def ratio_text(series: Series) -> str:
    """A strength means little without its stress ratio, so page one says if there is none."""
    if not series.specimens:
        return ""
    ratios = [nominal_ratio(each, series) for each in series.specimens]
    known = [round(each, 2) + 0.0 for each in ratios if each is not None]
    if not (known and series.filled & {"stress_ratio", "mean_stress"}):
        return series.conditions.get("stress_ratio") or tr("not stated")
    low, high = min(known), max(known)
    return brief(low) if low == high else tr("{low:brief} to {high:brief}", low=low, high=high)
