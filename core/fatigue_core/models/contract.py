"""What every model provides: a declaration, and facts about a series. abilities.py has what only some can do."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from fatigue_core.data.arrays import Floats
from fatigue_core.data.entry_forms import EntryForms
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.sample import Input, Sample
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.estimates import Estimate, Status
from fatigue_core.estimation.likelihood import MaximumLikelihoodFit
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.declaration import BOUND, SEED, Option, Parameter, Preset

Kind = Literal["stress", "life", "ratio", "share", "size"]


@dataclass(frozen=True)
class Quantity:
    """Something that an engineer quotes. Stress is in the series' unit, life in cycles and size in µm.

    It is uncertain if `doubtful`, or if a parameter that it `rests_on` is unsettled. The interval of `parameter` is
    its own by way of `convert`; without that it only tells whether the value is open to one side. A stress that the
    data only `bracket` has no value; 0 and infinity are open ends.
    """

    label: str
    kind: Kind
    value: float | None
    rests_on: tuple[str, ...] = ()
    parameter: str = ""
    convert: Callable[[float], float] | None = None
    bracket: tuple[float, float] | None = None
    doubtful: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """A model's answer. It subclasses this to add its quantities, and any abilities.

    `curve` is None where the data give parameters but no S-N curve. `only_at` is the one log10 stress at which
    the curve holds, if it has no slope.
    """

    problem: Problem
    parameters: Mapping[str, Estimate]
    curve: LifeCurve | None
    # None for a method without a likelihood, and without data.
    ml_fit: MaximumLikelihoodFit | None = None
    notices: tuple[Notice, ...] = ()
    only_at: float | None = None
    # Why there can be no confidence bounds, if so.
    no_bounds: str = ""
    # Parameters that are reported besides the declared ones, and cannot be fixed.
    derived: tuple[Parameter, ...] = ()
    # How far outside the tested stresses, in log10, a reading still counts as among the tests.
    reach: float = 0.0
    # Another form of the model, which the data do not rule out. Lower bounds hold for both.
    rival: "Solution | None" = None

    def quantities(self) -> list[Quantity]:
        return []

    def details(self) -> dict[str, Any]:
        """The `details` of the JSON output."""
        return {}

    def tested_range(self) -> tuple[Floats, Floats] | None:
        """Log10 stresses and lives that span the tests. None without any."""
        sample = self.problem.sample
        return (sample.x, sample.y) if len(sample) else None

    def is_drawn_as_tested(self) -> bool:
        """Whether the curves are for a value of the further input that lies among the tests'."""
        return True

    def counts(self) -> tuple[int, int]:
        """How many specimens were used, and how many of them are run-outs."""
        return len(self.problem.sample), self.problem.sample.runouts

    def quantity_of(
        self, name: str, label: str, kind: Kind = "ratio", convert: Callable[[float], float] = float
    ) -> Quantity:
        """One that follows from a single parameter."""
        value = self.parameters[name].value
        return Quantity(label, kind, None if value is None else convert(value), (name,), name, convert)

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
    # What it needs of each specimen besides stress, life and origin.
    inputs: tuple[Input, ...] = ()
    # The log10 lives to draw when there are no specimens.
    usual_lives = (4.0, 10.0)
    # Further specimen columns that the table should show.
    columns: tuple[str, ...] = ()
    # Whether it shows the origins' column even while that is empty.
    asks_origin = True
    # The option that says for which further input the curves are drawn. Read-off and exports offer it.
    drawn_at = ""
    draws_curves = True
    # False where the results are the model's own figures, and a strength at the reference life would compete with them.
    quotes_strength = True
    # The reference life that suits it.
    reference_cycles = 1e7
    # What the stress column of an empty series should hold, if that matters.
    usual_quantity = ""
    presets: tuple[Preset, ...] = ()
    # Values of the option `bound` that its solutions have a formula for, with their plain names.
    further_bounds: tuple[tuple[str, str], ...] = ()
    # The options with which it enters a comparison of models. Empty if it has no likelihood.
    variants: tuple[Mapping[str, str], ...] = ({},)
    # Why it has none.
    unranked = tr("It is not fitted by maximum likelihood, so it has no AICc.")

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
        """A new series starts on the model with the highest number. The automatic curve has 1, so give more only
        where one curve over stress would be wrong or impossible."""
        return 0

    def wanted_columns(self, series: Series) -> tuple[str, ...]:
        return self.columns

    def as_fitted(self, series: Series) -> Series:
        """With what the curves are drawn over in the place of the stress. Doing this twice changes nothing."""
        return series

    def specimen_at(self, level: float) -> Specimen:
        """One that is to be tested at this height of the curves."""
        return Specimen(stress=level)

    def entry_forms(self, series: Series) -> EntryForms:
        """How the table takes and shows columns."""
        return {}

    def can_use(self, specimen: Specimen) -> bool:
        """Whether a row that is not excluded holds anything for this model."""
        return not specimen.problem

    def parse_options(self, texts: Mapping[str, str]) -> dict[str, Any]:
        known = [option.name for option in self.all_options]
        for name in texts:
            if name not in known:
                raise InputError(
                    tr(
                        "Model {model} has no option “{name}”. Its options are {names:20}.",
                        model=self.id,
                        name=name,
                        names=known,
                    )
                )
        return {option.name: option.parse(texts.get(option.name, option.default)) for option in self.all_options}

    def options_in_use(self, texts: Mapping[str, str]) -> list[Option]:
        chosen = {option.name: texts.get(option.name, option.default).strip().lower() for option in self.options}
        return [option for option in self.all_options if option.only_with.items() <= chosen.items()]
