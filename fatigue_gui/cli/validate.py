"""The `validate` command."""

import json
from argparse import Namespace

from fatigue_core.analysis.validation import validate
from fatigue_core.presentation.records import strict
from fatigue_core.presentation.validation_record import check_table, validation_record, verdict
from fatigue_core.project.storage import load_project
from fatigue_gui.cli.console import LANGUAGE, emit, say, say_table
from fatigue_gui.cli.inputs import check_target
from fatigue_gui.cli.outputs import write_pdf
from fatigue_resources import STEEL_EXAMPLE

FAILED = 1


def run(arguments: Namespace) -> int:
    check_target("--report", arguments.report, (".pdf",), None)
    checks = validate(load_project(STEEL_EXAMPLE.path).series[0])
    if arguments.json:
        for check in checks:
            emit(json.dumps(strict(vars(check) | {"expected": float(check.expected), "passed": check.passed})))
    else:
        say_table(check_table(checks))
        say(verdict(checks))
    if arguments.report:
        write_pdf(arguments.report, lambda laboratory: validation_record(checks, laboratory).translated(LANGUAGE.get()))
    return 0 if all(check.passed for check in checks) else FAILED
