"""What a model must provide. The window, the report and the command line know models through this alone."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.data.formatting import rounded
from fatigue_core.data.messages import listed
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.sample import Sample
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.units import with_unit
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.estimates import Estimate, Status
from fatigue_core.estimation.landscape import Summit
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.declaration import BOUND, SEED, Option, Parameter, Preset
from fatigue_core.presentation.figure import Figure, Mark, Points, Trace


@dataclass(frozen=True)
class KeyFigure:
    """Something an engineer quotes, already worded. `uncertain` marks one that the data do not settle.

    One that follows from a single `parameter` has the function that gives its number, and so gets an `interval`.
    """

    label: str
    text: str
    uncertain: bool = False
    parameter: str = ""
    convert: Callable[[float], float] = float
    interval: str = ""
    # For one that follows from several parameters: the one whose open interval makes it uncertain.
    rests_on: str = ""


@dataclass(frozen=True)
class NextTest:
    """A stress that a model asks for by its own rule. One that is not `exact` may be rounded."""

    stress: float
    reason: str
    exact: bool = False
    runout_chance: float | None = None


@dataclass(frozen=True)
class DataTable:
    """Numbers, already worded, under a header; the first column names the row."""

    title: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """A model's answer. A model subclasses it to add what is particular to it.

    `curve` is None where the data give parameters but no S-N curve. `only_at` is the one log10 stress at which
    the curve holds, if it has no slope.
    """

    problem: Problem
    parameters: Mapping[str, Estimate]
    curve: LifeCurve | None
    # None for a method without a likelihood, and without data.
    summit: Summit | None = None
    notices: tuple[Notice, ...] = ()
    only_at: float | None = None

    def method(self) -> str:
        """How the parameters were found, as a sentence for the report."""
        return "The parameters are maximum-likelihood estimates, with each run-out censored at its own cycle count."

    def results_remark(self) -> str:
        """What the report says under the key figures, if they are more than best estimates."""
        return ""

    def advice(self) -> list[Notice]:
        """Notices that follow from the fitted curve, as `notices` follow from the fitting."""
        return []

    def key_figures(self) -> list[KeyFigure]:
        return []

    def figure_of(self, name: str, label: str, convert: Callable[[float], float] = float, unit: str = "") -> KeyFigure:
        value = self.parameters[name].value
        text = "–" if value is None else with_unit(rounded(convert(value)), unit)
        return KeyFigure(label, text, self.unsettled(name), name, convert)

    def derived_label(self, name: str) -> str:
        """The meaning of a parameter that this solution reports in place of declared ones."""
        return name

    def tested_range(self) -> tuple[Floats, Floats] | None:
        """Log10 stresses and lives that span the tests. None without any."""
        sample = self.problem.sample
        return (sample.x, sample.y) if len(sample) else None

    def counts(self) -> tuple[int, int]:
        """How many specimens were used, and how many of them are run-outs."""
        return len(self.problem.sample), self.problem.sample.runouts

    def next_tests(self, aim: str) -> list[NextTest]:
        """Tests that come before any choice by expected information, the most urgent first."""
        return []

    def details(self) -> dict[str, Any]:
        """The `details` of the JSON output."""
        return {}

    def branches(self) -> dict[str, LifeCurve]:
        """Each failure mode's own curve, by name."""
        return {}

    def occurs(self, mode: str, x: Floats) -> Flags:
        """At which of these log10 stresses failures of this mode are to be expected."""
        return np.ones(len(x), dtype=bool)

    def marks(self) -> list[Mark]:
        """Lines to draw across the S-N plot."""
        return []

    def extra_points(self) -> list[Points]:
        """Data for the S-N plot that are not specimens."""
        return []

    def extra_traces(self) -> list[Trace]:
        """Lines for the S-N plot that are not quantiles."""
        return []

    def tables(self) -> list[DataTable]:
        """Further tables for the report."""
        return []

    def figures(self) -> list[Figure]:
        return []

    def life_span(self) -> tuple[float, float]:
        """The log10 lives to draw when there are no specimens."""
        return 4.0, 10.0

    def reading_notices(self, x: float, y: float) -> list[Notice]:
        """What limits a reading of the curve at this point; either value may be infinite."""
        return []

    def no_bounds_reason(self) -> str:
        """Why there can be no confidence bounds; "" if there can."""
        return ""

    def formula_bound(self, method: str, probability: float, confidence: float) -> Callable[[Floats], Floats] | None:
        """The lower log10 life over log10 stress, where `method`, or "exact", has a closed form for this fit."""
        return None

    def formula_intervals(self) -> dict[str, tuple[float | None, float | None]]:
        """95 % intervals by parameter, where they have a closed form."""
        return {}

    def bound_notices(self, method: str) -> list[Notice]:
        return []

    def resampled(self, random: np.random.Generator) -> tuple[Specimen, ...]:
        """For the bootstrap of a method without a likelihood. Empty means: simulate lives from the curve."""
        return ()

    @property
    def free_count(self) -> int:
        return sum(each.status is not Status.FIXED and each.value is not None for each in self.parameters.values())

    def unsettled(self, *names: str) -> bool:
        return not all(self.parameters[name].settled for name in names)


class Model(ABC):
    id: str
    name: str
    # One line on when to use it.
    use: str
    # A line for each formula, with _{…}, ^{…} and \frac{…}{…} as in TeX.
    equation: tuple[str, ...]
    source: str
    options: tuple[Option, ...] = ()
    # Further specimen columns that the table should show.
    columns: tuple[str, ...] = ()
    draws_curves = True
    presets: tuple[Preset, ...] = ()
    # Values of the option `bound` that its solutions have a formula for, with their plain names.
    further_bounds: tuple[tuple[str, str], ...] = ()
    # The options with which it enters a comparison of models. Empty if it has no likelihood.
    variants: tuple[Mapping[str, str], ...] = ({},)

    @abstractmethod
    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        """The parameters that can be fixed. Some models name them after the origins, in the data or in `fixed`."""

    @abstractmethod
    def solve(self, problem: Problem) -> Solution:
        """Raises CannotFit, saying what the model needs, where the series does not allow a fit."""

    @cached_property
    def all_options(self) -> tuple[Option, ...]:
        return (*self.options, replace(BOUND, choices={**BOUND.choices, **dict(self.further_bounds)}), SEED)

    def suitability(self, series: Series, sample: Sample) -> int:
        """By a quick look at the data: a new series starts on the model with the highest number."""
        return 0

    def can_use(self, specimen: Specimen) -> bool:
        """Whether a row that is not excluded holds anything for this model."""
        return not specimen.problem

    def parse_options(self, texts: Mapping[str, str]) -> dict[str, Any]:
        known = [option.name for option in self.all_options]
        for name in texts:
            if name not in known:
                raise InputError(f"Model {self.id} has no option “{name}”. Its options are {listed(known, 20)}.")
        return {option.name: option.parse(texts.get(option.name, option.default)) for option in self.all_options}

    def options_in_use(self, texts: Mapping[str, str]) -> list[Option]:
        chosen = {option.name: texts.get(option.name, option.default).strip().lower() for option in self.options}
        return [option for option in self.all_options if option.only_with.items() <= chosen.items()]
