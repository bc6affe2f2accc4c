"""The report's table of specimens."""

from collections.abc import Collection

from fatigue_core.data.entry_forms import as_typed
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.sample import missing_settings
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen, column_of
from fatigue_core.models import MODELS, entry_forms, is_left_out
from fatigue_core.presentation.blocks import Block, Facts, Grid, Heading

_LONGEST_REMARK_IN_TABLE = 45
# More would break numbers over lines. Further columns go into tables of their own.
_MOST_COLUMNS, _MOST_FURTHER_COLUMNS = 9, 5


def specimen_table(series: Series, own_columns: Collection[str] = ()) -> list[Block]:
    """With those of its own columns that are named."""
    if not series.specimens:
        return []
    columns = ["specimen", "stress", "cycles", "runout", *["origin"] * ("origin" in series.filled)]
    columns += [name for name in series.filled_columns if name not in ("excluded", "comment")]
    columns, further = columns[:_MOST_COLUMNS], columns[_MOST_COLUMNS:]
    further += [name for name in series.own_names if name in own_columns and name in series.filled]
    remarks = [_remark(specimen, series) for specimen in series.specimens]
    below: list[Block] = []
    for start in range(0, len(further), _MOST_FURTHER_COLUMNS):
        part = _grid(series, ["specimen", *further[start : start + _MOST_FURTHER_COLUMNS]], [])
        below += [Heading(tr("Specimens, further columns")), part]
    if long := {row: text for row, text in enumerate(remarks) if len(text) > _LONGEST_REMARK_IN_TABLE}:
        below[:0] = [Heading(tr("Remarks on specimens")), Facts([(series.id_of(row), long[row]) for row in long])]
        for row in long:
            remarks[row] = tr("excluded, see below") if series.specimens[row].excluded else tr("see below")
    return [Heading(tr("Specimens, in test order")), _grid(series, columns, remarks), *below]


def _grid(series: Series, columns: list[str], remarks: list[str]) -> Grid:
    forms = entry_forms(series)
    titles = {"runout": tr("Outcome")} | {name: form.heading for name, form in forms.items()}
    header = [titles.get(name) or series.heading_of(name) for name in columns]
    rows = [tuple(_cell(as_typed(specimen, forms), name, series) for name in columns) for specimen in series.specimens]
    if any(remarks):
        header.append(tr("Remarks"))
        rows = [(*row, remark) for row, remark in zip(rows, remarks, strict=True)]
    return Grid(tuple(header), rows, frozenset(at for at, name in enumerate(columns) if column_of(name).accepts))


def _cell(specimen: Specimen, column: str, series: Series) -> str:
    if column != "runout" or column in specimen.unreadable:
        return specimen.shown(column)
    if specimen.runout:
        return tr("run-out")
    return "" if specimen.problem and is_left_out(specimen, series) else tr("failure")


def _remark(specimen: Specimen, series: Series) -> str:
    state = tr("Retest, included.") if specimen.retest else ""
    if specimen.excluded:
        state = tr("Excluded: {reason}.", reason=specimen.shown("excluded"))
    elif is_left_out(specimen, series):
        state = tr("Left out, {cause}.", cause=specimen.cause_of_problem)
    elif not specimen.problem and (lacking := missing_settings(MODELS[series.analysis.model].inputs, specimen, series)):
        state = tr("Left out, no usable “{input}”.", input=lacking[0].label)
    return joined([state, specimen.comment])
