"""The outcome of a validation, as a sentence, a table and a record to file."""

import platform
from collections.abc import Sequence
from datetime import datetime
from importlib import import_module

from fatigue_core.analysis.validation.checks import Check
from fatigue_core.data.formatting import with_decimal_mark
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.version import __version__
from fatigue_core.presentation.blocks import (
    Block,
    DataTable,
    EndMark,
    Facts,
    Grid,
    Heading,
    Laboratory,
    Printout,
    Signatures,
    Title,
)


def verdict(checks: Sequence[Check]) -> str:
    failed = sum(not check.passed for check in checks)
    if failed:
        return tr(
            "FAILED: {failed} of {count} values are wrong. Do not use this installation; install it again.",
            failed=failed,
            count=len(checks),
        )
    return tr("Passed: all {count} values agree.", count=len(checks))


def check_table(checks: Sequence[Check]) -> DataTable:
    rows: list[tuple[str, ...]] = [
        (
            each.what,
            with_decimal_mark(each.expected),
            with_decimal_mark(f"{each.obtained:.8g}"),
            with_decimal_mark(f"±{each.allowed:.1g}"),
            tr("passed") if each.passed else tr("FAILED"),
            each.source,
        )
        for each in checks
    ]
    return DataTable(
        tr("Checks"), (tr("Value"), tr("Expected"), tr("Obtained"), tr("Allowed"), tr("Result"), tr("Source")), rows
    )


def validation_record(checks: Sequence[Check], laboratory: Laboratory) -> Printout:
    now, table = datetime.now().astimezone(), check_table(checks)
    libraries = ", ".join(f"{name} {import_module(name).__version__}" for name in ("numpy", "scipy"))
    title, program = tr("Validation of the installation"), f"Gigacycle {__version__}"
    facts = [
        (tr("Program"), program),
        (tr("Date"), f"{now:%Y-%m-%d %H:%M %z}"),
        (tr("Computer"), platform.node()),
        (tr("System"), platform.platform()),
        (tr("Built on"), f"Python {platform.python_version()}, {libraries}"),  # not translated
    ]
    blocks: list[Block] = [laboratory, Title(title, verdict(checks)), Facts(facts)]
    for source in dict.fromkeys(check.source for check in checks):
        rows = [row[:-1] for row in table.rows if row[-1] == source]
        blocks += [Heading(source), Grid(table.header[:-1], rows, frozenset({1, 2, 3}))]
    blocks += [Signatures(((tr("Checked by"), ""), (tr("Approved by"), ""))), EndMark(tr("End of record"))]
    return Printout(title, joined([program, tr("Validation of {date}", date=format(now, "%Y-%m-%d"))], "  ·  "), blocks)
