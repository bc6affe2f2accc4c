"""The outcome of a validation, as a sentence, a table and a record to file."""

import platform
from collections.abc import Sequence
from datetime import datetime
from importlib import import_module

from fatigue_core.analysis.validation import Check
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
        return f"FAILED: {failed} of {len(checks)} values are wrong. Do not use this installation; install it again."
    return f"Passed: all {len(checks)} values agree."


def check_table(checks: Sequence[Check]) -> DataTable:
    rows: list[tuple[str, ...]] = [
        (
            each.what,
            each.expected,
            f"{each.obtained:.8g}",
            f"±{each.allowed:.1g}",
            "passed" if each.passed else "FAILED",
            each.source,
        )
        for each in checks
    ]
    return DataTable("Checks", ("Value", "Expected", "Obtained", "Allowed", "Result", "Source"), rows)


def validation_record(checks: Sequence[Check], laboratory: Laboratory) -> Printout:
    now, table = datetime.now().astimezone(), check_table(checks)
    libraries = ", ".join(f"{name} {import_module(name).__version__}" for name in ("numpy", "scipy"))
    facts = [
        ("Program", f"Gigacycle {__version__}"),
        ("Date", f"{now:%Y-%m-%d %H:%M %z}"),
        ("Computer", platform.node()),
        ("System", platform.platform()),
        ("Built on", f"Python {platform.python_version()}, {libraries}"),
    ]
    blocks: list[Block] = [laboratory, Title("Validation of the installation", verdict(checks)), Facts(facts)]
    for source in dict.fromkeys(check.source for check in checks):
        rows = [row[:-1] for row in table.rows if row[-1] == source]
        blocks += [Heading(source), Grid(table.header[:-1], rows, frozenset({1, 2, 3}))]
    blocks += [Signatures((("Checked by", ""), ("Approved by", ""))), EndMark("End of record")]
    return Printout(
        "Validation of the installation", f"Gigacycle {__version__}  ·  Validation of {now:%Y-%m-%d}", blocks
    )
