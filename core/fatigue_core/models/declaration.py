"""How a model declares its options and parameters. Forms and the command line are built from these."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from fatigue_core.data.formatting import brief, exact
from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import InputError
from fatigue_core.data.numerals import parse_number, tidy
from fatigue_core.data.script_hints import for_scripts, option_hint
from fatigue_core.data.series import Series
from fatigue_core.data.units import with_unit


@dataclass(frozen=True, kw_only=True)
class Option(ABC):
    """Options are stored as text, as on the command line. One with `only_with` matters only for those choices."""

    name: str
    label: str
    help: str
    default: str = ""
    only_with: Mapping[str, str] = field(default_factory=dict)
    # Shown in the window only under "More options".
    advanced: bool = False
    # Shown even while the settings are folded away, since the job cannot be done without it.
    prominent: bool = False

    @abstractmethod
    def parse(self, text: str) -> Any: ...

    def describe(self, text: str, series: Series) -> str:
        """The value as a report prints it."""
        return text

    def rescaled(self, text: str, factor: float) -> str:
        """The value after the series' stresses are multiplied by `factor`."""
        return text

    def refusal(self, *sentences: str) -> InputError:
        return InputError(joined([*sentences, option_hint(self.name)]))


@dataclass(frozen=True, kw_only=True)
class Choice(Option):
    # value: its plain name
    choices: Mapping[str, str]
    # How a value reads after the model's name in a ranking, where that differs.
    after_name: Mapping[str, str] = field(default_factory=dict)

    def parse(self, text: str) -> str:
        value = text.strip().lower()
        if value not in self.choices:
            raise InputError(
                tr(
                    "Option {name} cannot be “{text}”. Use {choices:or}.",
                    name=self.name,
                    text=text,
                    choices=list(self.choices),
                )
            )
        return value

    def describe(self, text: str, series: Series) -> str:
        return self.choices[self.parse(text)]


@dataclass(frozen=True, kw_only=True)
class OriginMap(Option):
    """Says which of the model's `targets` each origin word of the table stands for: word:target,word:target."""

    targets: tuple[str, ...]
    # The target of a word that the user has not mapped, or "" for unknown.
    usual: Callable[[str], str]

    def parse(self, text: str) -> dict[str, str]:
        mapping = {}
        for word, target in _pairs(text):
            if not word or target not in (*self.targets, "unknown"):
                raise InputError(
                    tr(
                        "Option {name} cannot be “{text}”. Write pairs like inclusion:{target}, with commas between "
                        "them; each ends in {targets:or}.",
                        name=self.name,
                        text=text,
                        target=self.targets[-1],
                        targets=[*self.targets, "unknown"],
                    )
                )
            mapping[word] = target
        return mapping

    def target(self, word: str, mapping: Mapping[str, str]) -> str:
        target = mapping.get(word) or self.usual(word)
        return "" if target == "unknown" else target

    def describe(self, text: str, series: Series) -> str:
        return "; ".join(f"{word} → {target}" for word, target in self.parse(text).items())

    @staticmethod
    def written(mapping: Mapping[str, str]) -> str:
        return ",".join(f"{word}:{target}" for word, target in mapping.items())


def _pairs(text: str) -> list[tuple[str, str]]:
    # An origin may itself hold a comma, so a comma ends a pair only after its colon.
    pairs, pending = [], ""
    for piece in text.lower().split(","):
        pending += piece
        if ":" in piece:
            word, _, target = pending.rpartition(":")
            pairs.append((tidy(word), target.strip()))
            pending = ""
        else:
            pending += ","
    return [*pairs, ("", "")] if pending.strip(", ") else pairs


@dataclass(frozen=True, kw_only=True)
class Number(Option):
    """A positive number, or nothing; `blank` says what nothing means."""

    unit: str = ""
    blank: str = ""
    # Whether this is a stress in the series' unit.
    is_stress: bool = False
    accepts: tuple[float, float] = (1e-30, 1e30)

    def parse(self, text: str) -> float | None:
        text = text.strip() or self.default
        if not text:
            return None
        try:
            value = parse_number(text)
        except InputError as error:
            raise self.refusal(joined([self.label, str(error)], ": ")) from None
        lowest, highest = self.accepts
        if not lowest <= value <= highest:
            fault = tr("{label} cannot be {value:brief}.", label=self.label, value=value)
            if value <= 0 < lowest < 1e-9:
                raise self.refusal(fault, tr("Give a value above zero."))
            raise self.refusal(
                fault, tr("Give a value from {lowest:brief} to {highest:brief}.", lowest=lowest, highest=highest)
            )
        return value

    def unit_in(self, series: Series) -> str:
        return series.unit if self.is_stress else self.unit

    def describe(self, text: str, series: Series) -> str:
        value = self.parse(text)
        return "" if value is None else with_unit(brief(value), self.unit_in(series))

    def rescaled(self, text: str, factor: float) -> str:
        try:
            value = self.parse(text)
        except InputError:
            return text
        return exact(value * factor) if self.is_stress and value is not None else text


@dataclass(frozen=True, kw_only=True)
class WholeNumber(Number):
    def parse(self, text: str) -> int:
        value = super().parse(text)
        if value is None or not value.is_integer():
            raise self.refusal(tr("{label} cannot be {text}. Give a whole number.", label=self.label, text=text))
        return int(value)

    def describe(self, text: str, series: Series) -> str:
        return str(self.parse(text))


BOUND = Choice(
    name="bound",
    label=tr("Bound"),
    help=tr("Only the calibrated bound holds as often as it states on small series."),
    default="calibrated",
    choices={"calibrated": tr("Calibrated"), "likelihood-ratio": tr("Likelihood ratio"), "bootstrap": tr("Bootstrap")},
    advanced=True,
)
SEED = WholeNumber(
    name="seed",
    label=tr("Random seed"),
    help=tr("Starts the random numbers of any simulation. The same seed gives the same result."),
    default="1",
    accepts=(0, 2**32),
    advanced=True,
)


@dataclass(frozen=True, kw_only=True)
class NumberTable(Option):
    """Rows of positive numbers, the first a stress in the series' unit: a:b:c;a:b:c."""

    columns: tuple[str, ...]
    # The label as it reads inside a sentence.
    in_sentence: str

    @staticmethod
    def cells(text: str) -> list[list[str]]:
        return [[cell.strip() for cell in row.split(":")] for row in text.split(";") if row.strip(": ")]

    @staticmethod
    def written(rows: Iterable[Iterable[str]]) -> str:
        return ";".join(":".join(row) for row in rows)

    def parse(self, text: str) -> list[tuple[float, ...]]:
        rows = []
        for number, cells in enumerate(self.cells(text), 1):
            try:
                rows.append(tuple(map(parse_number, cells)))
            except InputError:
                rows.append(())
            if len(rows[-1]) != len(self.columns) or not all(1e-15 < value < 1e15 for value in rows[-1]):
                raise self.refusal(
                    tr(
                        "Row {number} of the {table} reads “{text}”. Give {count} numbers above zero: {columns}.",
                        number=number,
                        table=self.in_sentence,
                        text=":".join(cells),
                        count=len(self.columns),
                        columns=self.columns,
                    )
                )
        return rows

    def describe(self, text: str, series: Series) -> str:
        return trn("{count} row", "{count} rows", count) if (count := len(self.cells(text))) else ""

    def rescaled(self, text: str, factor: float) -> str:
        return self.written(map(exact, (stress * factor, *rest)) for stress, *rest in self.parse(text))


Role = Literal["", "slope", "scatter"]


@dataclass(frozen=True)
class Parameter:
    """A fixed value must lie within `accepts`. `scaling` says how it follows the unit of stress."""

    name: str
    label: str
    accepts: tuple[float, float] = (-1e6, 1e6)
    scaling: Literal["none", "stress", "log-stress", "intercept"] = "none"
    # For an intercept, the name of its slope.
    slope: str = ""
    unit: str = ""
    # Of the logarithm of stress.
    base: float = 10.0
    # Marks the parameters that series are compared by.
    role: Role = ""
    # Marks a stress that further tests can be aimed at.
    aim: str = ""

    def stress(self, value: float) -> float:
        """For a parameter that is a stress or the logarithm of one."""
        return float(self.base**value) if self.scaling == "log-stress" else value

    def check(self, value: float) -> None:
        lowest, highest = self.accepts
        if not lowest <= value <= highest:
            fault = tr("“{label}” cannot be fixed at {value:brief}.", label=self.label, value=value)
            hint = tr("It is the logarithm of a stress.") if self.scaling == "log-stress" else ""
            remedy = tr(
                "Give a value from {lowest:brief} to {highest:brief}, or leave it free.", lowest=lowest, highest=highest
            )
            raise InputError(
                joined(
                    [fault, hint, remedy, for_scripts(tr("The parameter's name is {parameter}.", parameter=self.name))]
                )
            )

    def rescaled(self, fixed: Mapping[str, float], factor: float) -> float | None:
        """The fixed value after stresses are multiplied by `factor`; None for an intercept whose slope is free."""
        value, shift = fixed[self.name], math.log(factor, self.base)
        if self.scaling == "intercept":
            return value - fixed[self.slope] * shift if self.slope in fixed else None
        return {"none": value, "stress": value * factor, "log-stress": value + shift}[self.scaling]


@dataclass(frozen=True)
class Preset:
    """A published parameter set, which draws a curve without data."""

    name: str
    source: str
    fixed: Mapping[str, float]
    options: Mapping[str, str] = field(default_factory=dict)
    reference_cycles: float = 1e7
