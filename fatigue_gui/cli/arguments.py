"""The commands and their flags."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from fatigue_core.analysis.advice.next_specimen import AIMS
from fatigue_core.analysis.literature import PRESETS
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.numerals import parse_number
from fatigue_core.data.version import __version__
from fatigue_core.models import MODELS
from fatigue_core.presentation.curve_tables import SEPARATORS, Lives
from fatigue_gui.cli import advise, compare, fit, inputs, models, validate


class _Help(argparse.HelpFormatter):
    def _get_help_string(self, action: argparse.Action) -> str:
        """argparse would take a percent sign in a translation for a format."""
        return (action.help or "").replace("%", "%%")


class _Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, **settings: Any) -> None:
        super().__init__(prog, **settings, allow_abbrev=False, formatter_class=_Help)
        self.add_argument("--language", metavar="CODE", help=tr("of text and reports, such as de (default: English)"))

    def error(self, message: str) -> NoReturn:
        raise InputError(tr("{problem}. See “{command} --help”.", problem=message.rstrip("."), command=self.prog))


def _positive(text: str) -> float:
    try:
        value = parse_number(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    if value <= 0:
        raise argparse.ArgumentTypeError(tr("{text} is not possible: give a number above zero", text=text))
    return value


def _probability(text: str) -> float:
    value = _positive(text)
    if not 1e-9 <= value <= 1 - 1e-9:
        raise argparse.ArgumentTypeError(tr("{text} is not between 0 and 1: write 10 % as 0.1", text=text))
    return value


def _lives(text: str) -> Lives:
    numbers = [_positive(part) for part in text.split(":")]
    if len(numbers) not in (2, 3) or not 1 <= numbers[0] < numbers[1] <= 1e15:
        raise argparse.ArgumentTypeError(
            tr("“{text}” is no range of lives: write it like 1e4:1e8 or 1e4:1e8:10", text=text)
        )
    return Lives(numbers[0], numbers[1], *map(round, numbers[2:]))


def _assignment(text: str) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not (name.strip() and sign):
        raise argparse.ArgumentTypeError(tr("“{text}” is not of the form NAME=VALUE", text=text))
    return name.strip().lower(), value.strip()


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="gigacycle",
        description=tr("Probabilistic S-N curves. With no command, or with a file alone, the window opens."),
    )
    parser.add_argument("--version", action="version", version=f"Gigacycle {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, description: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=description, description=description)

    reading = command("read", tr("print the specimens as understood"))
    reading.add_argument("file", type=Path, metavar="FILE")
    _add_input_flags(reading)
    reading.add_argument("--save", type=Path, metavar="OUT.fatigue", help=tr("write the project too"))
    reading.set_defaults(run=inputs.run_read)

    fitting = command("fit", tr("fit each series in a file"))
    fitting.add_argument(
        "file", type=Path, nargs="?", metavar="FILE", help=tr("not needed if every parameter is fixed")
    )
    _add_input_flags(fitting)
    _add_fit_flags(fitting)
    fitting.set_defaults(run=fit.run)

    comparing = command("compare", tr("rank every model that applies, or compare series"))
    comparing.add_argument("file", type=Path, metavar="FILE")
    _add_input_flags(comparing)
    _add_compare_flags(comparing)
    comparing.set_defaults(run=compare.run)

    advising = command("advise", tr("suggest the stress for the next specimen"))
    advising.add_argument("file", type=Path, metavar="FILE")
    _add_input_flags(advising)
    _add_advice_flags(advising)
    advising.set_defaults(run=advise.run)

    listing = command("models", tr("list the models with their options and parameters"))
    listing.add_argument("--json", action="store_true", help=tr("one JSON object per model"))
    listing.set_defaults(run=models.run)

    validating = command("validate", tr("recompute the published check values on this installation"))
    validating.add_argument("--json", action="store_true", help=tr("one JSON object per value"))
    validating.add_argument("--report", type=Path, metavar="OUT.pdf", help=tr("write a dated record too"))
    validating.set_defaults(run=validate.run)
    return parser


def _add_input_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--sheet", metavar="NAME", help=tr("only this sheet of a workbook"))
    add("--decimal", choices=inputs.DECIMAL_MARKS, help=tr("the decimal mark, where numbers like 1.250 leave it open"))
    add("--split-by", metavar="HEADER", help=tr('the column that divides the table into series; "" pools it'))
    add("--series", metavar="NAME", help=tr("only this series"))
    add(
        "--column",
        type=_assignment,
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help=tr("say what a column is"),
    )
    add("--unit", help=tr("unit of the stress column where the file names none (default MPa)"))
    add("--runout-at", type=_positive, metavar="CYCLES", help=tr("for files without outcomes: the run-out limit"))


def _repeatable(
    parser: argparse.ArgumentParser, flag: str, kind: Callable[[str], object], metavar: str, description: str
) -> None:
    parser.add_argument(flag, type=kind, action="append", default=[], metavar=metavar, help=description)


def _add_model_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--model", metavar="ID", help=tr("{models}; a project's own by default", models=", ".join(MODELS))
    )
    _repeatable(parser, "--option", _assignment, "NAME=VALUE", tr("set an option of the model"))
    _repeatable(parser, "--fix", _assignment, "NAME=VALUE", tr("fix a parameter"))
    parser.add_argument("--json", action="store_true", help=tr("one JSON object per series in place of the summary"))


def _add_fit_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    _add_model_flags(parser)
    add(
        "--preset",
        metavar="NAME",
        help=tr("fix the parameters at a published set: {presets}", presets=", ".join(PRESETS)),
    )
    _repeatable(parser, "--probability", _probability, "P", tr("failure probability (default 0.1, 0.5 and 0.9)"))
    _repeatable(parser, "--life-at", _positive, "STRESS", tr("read the life at this stress"))
    _repeatable(parser, "--strength-at", _positive, "CYCLES", tr("read the strength at this life"))
    add("--confidence", type=_probability, metavar="C", help=tr("add one-sided lower bounds to the readings"))
    add("--reliability", type=_probability, metavar="R", help=tr("of the design curve (default 0.9)"))
    add("--intervals", action="store_true", help=tr("add 95 % intervals to the parameters"))
    add("--report", type=Path, metavar="OUT.pdf", help=tr("write the report too"))
    add("--curves", type=Path, metavar="OUT.csv", help=tr("write the curves too, as .csv or .xlsx"))
    add("--table", type=Path, metavar="OUT.csv", help=tr("write one curve as a stress-life table for FE tools"))
    add("--table-probability", type=_probability, metavar="P", help=tr("the table's curve (default: the design curve)"))
    add("--model-table", type=Path, metavar="OUT.csv", help=tr("write the Haigh diagram or the strain-life constants"))
    add("--join", action="store_true", help=tr("fit all series of the file as one, each at its stress ratio"))
    add("--points", type=int, default=20, metavar="COUNT", help=tr("of the table (default 20)"))
    add("--lives", type=_lives, metavar="FROM:TO[:PER_DECADE]", help=tr("the lives of the curves and the table"))
    add("--separator", choices=SEPARATORS, help=tr("of the CSV files written"))
    add("--write-decimal", choices=inputs.DECIMAL_MARKS, default="point", help=tr("their decimal mark"))
    add("--save", type=Path, metavar="OUT.fatigue", help=tr("write the project too"))


def _add_compare_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--against", metavar="NAME", help=tr("compare the series with this one, or with a second file's, under --model")
    )
    _add_model_flags(parser)
    add("--strength-at", type=_positive, metavar="CYCLES", help=tr("the life at which strengths are compared"))


def _add_advice_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    _add_model_flags(parser)
    add("--aim", choices=AIMS, help=tr("what the tests are to find out (default: design)"))
    add("--strength-at", type=_positive, metavar="CYCLES", help=tr("the reference life (default 1e7)"))
    add("--lowest", type=_positive, metavar="STRESS", help=tr("the lowest stress to suggest"))
    add("--highest", type=_positive, metavar="STRESS", help=tr("the highest stress to suggest"))
    add("--step", type=_positive, metavar="STRESS", help=tr("the rig can be set to multiples of this"))
    add("--frequency", type=_positive, metavar="HZ", help=tr("for the machine time"))
    add("--stop-at", type=_positive, metavar="CYCLES", help=tr("the run-out limit of the next test"))
