"""The report's table of specimens."""

from fatigue_core.data.series import Series
from fatigue_core.data.specimens import COLUMNS, Specimen
from fatigue_core.data.units import per_unit
from fatigue_core.models import is_left_out
from fatigue_core.presentation.blocks import Block, Facts, Grid, Heading

_LONGEST_REMARK_IN_TABLE = 45


def specimen_table(series: Series) -> list[Block]:
    if not series.specimens:
        return []
    columns = ["specimen", "stress", "cycles", "runout"]
    columns += ["origin"] if any(each.origin for each in series.specimens) else []
    columns += [name for name in series.filled_columns if name not in ("excluded", "comment")]
    titles = {"stress": series.stress_symbol, "runout": "Outcome"}
    header = [titles.get(name) or per_unit(COLUMNS[name].title, COLUMNS[name].unit) for name in columns]
    rows = [[_cell(specimen, name, series) for name in columns] for specimen in series.specimens]
    remarks = [_remark(specimen, series) for specimen in series.specimens]
    below: list[Block] = []
    if max(map(len, remarks)) > _LONGEST_REMARK_IN_TABLE:
        facts = [(series.label_of(row), remark) for row, remark in enumerate(remarks) if remark]
        below = [Heading("Remarks on specimens"), Facts(facts)]
        remarks = [
            "excluded" if each.excluded else "see below" * bool(text)
            for each, text in zip(series.specimens, remarks, strict=True)
        ]
    if any(remarks):
        header.append("Remarks")
        rows = [[*row, remark] for row, remark in zip(rows, remarks, strict=True)]
    numeric = frozenset(index for index, name in enumerate(columns) if COLUMNS[name].accepts)
    return [Heading("Specimens, in test order"), Grid(tuple(header), [tuple(row) for row in rows], numeric), *below]


def _cell(specimen: Specimen, column: str, series: Series) -> str:
    if column == "runout" and column not in specimen.unreadable:
        return "run-out" if specimen.runout else "" if specimen.problem and is_left_out(specimen, series) else "failure"
    return specimen.shown(column)


def _remark(specimen: Specimen, series: Series) -> str:
    left_out = f"Left out, {specimen.problem.partition(': ')[0]}." if is_left_out(specimen, series) else ""
    return " ".join(
        filter(None, [f"Excluded: {specimen.excluded}." if specimen.excluded else left_out, specimen.comment])
    )
