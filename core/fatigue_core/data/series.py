"""A series of specimens, with its test conditions and the way it is to be analysed."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

from fatigue_core.data.formatting import brief, rounded
from fatigue_core.data.language import Text, in_english
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.numerals import parse_number
from fatigue_core.data.rig_link import RigLink
from fatigue_core.data.specimens import COLUMNS, FURTHER_COLUMNS, Specimen, column_of
from fatigue_core.data.stock_phrases import series_name
from fatigue_core.data.units import QUANTITIES, per_unit, with_unit

# The model that the window starts a series on.
AUTOMATIC = "auto"
RELIABILITY_RANGE = (0.5, 0.999999)
CONFIDENCE_RANGE = (0.501, 0.999)
CONDITIONS = {
    "material": tr("Material"),
    "machine": tr("Machine"),
    "loading": tr("Loading"),
    "stress_ratio": tr("Stress ratio R"),
    "frequency": tr("Frequency"),
    "temperature": tr("Temperature"),
    "geometry": tr("Specimen"),
    "surface": tr("Surface"),
    "failure_criterion": tr("Failure criterion"),
    "runout_limit": tr("Run-out limit"),
}


@dataclass(frozen=True)
class Analysis:
    model: str = "basquin"
    options: Mapping[str, str] = field(default_factory=dict)
    fixed: Mapping[str, float] = field(default_factory=dict)
    probabilities: tuple[float, ...] = (0.1, 0.5, 0.9)
    reference_cycles: float = 1e7
    design_curve: bool = True
    reliability: float = 0.9
    confidence: float = 0.9
    # The options and fixed values of models chosen earlier, by model, so that trying another loses nothing.
    other_models: Mapping[str, tuple[Mapping[str, str], Mapping[str, float]]] = field(default_factory=dict)

    @property
    def design_name(self) -> str:
        return joined(["R", brief(100 * self.reliability, 7), "C", brief(100 * self.confidence, 7)], "")

    @property
    def design_probability(self) -> float:
        return round(1 - self.reliability, 12)

    @property
    def is_untouched(self) -> bool:
        return self == Analysis(AUTOMATIC)

    def with_model(self, model: str) -> "Analysis":
        """With that model as it was last set up."""
        other_models = {**self.other_models, self.model: (self.options, self.fixed)}
        options, fixed = other_models.pop(model, ({}, {}))
        kept = {name: settings for name, settings in other_models.items() if any(settings)}
        return replace(self, model=model, options=options, fixed=fixed, other_models=kept)


@dataclass(frozen=True)
class Plan:
    """What further tests are to find out, and the stresses that the rig can be set to. 0 leaves a value open."""

    aim: str = "design"
    lowest: float = 0.0
    highest: float = 0.0
    step: float = 0.0


@dataclass(frozen=True)
class Series:
    """Specimens in test order. `source` credits data that come from elsewhere."""

    name: str = "Series 1"
    specimens: tuple[Specimen, ...] = ()
    unit: str = "MPa"
    quantity: str = "amplitude"
    conditions: Mapping[str, str] = field(default_factory=dict)
    source: str = ""
    simulated: bool = False
    analysis: Analysis = field(default_factory=Analysis)
    # Tells the series of a project apart through renaming and reordering.
    key: int = 1
    plan: Plan = field(default_factory=Plan)
    # The user's own columns in their order, each with whether the table shows it.
    own_columns: Mapping[str, bool] = field(default_factory=dict)
    link: RigLink | None = None

    def __post_init__(self) -> None:
        if isinstance(self.name, Text):
            object.__setattr__(self, "name", in_english(self.name))

    @property
    def shown_name(self) -> str:
        return series_name(self.name)

    @property
    def title(self) -> str:
        """The name, which for simulated data always says so."""
        unmarked = self.simulated and "simulated" not in self.name.lower()
        return tr("{name} (simulated)", name=self.shown_name) if unmarked else self.shown_name

    @property
    def stress_label(self) -> str:
        # The strain column holds amplitudes, where a series of plain strains does not say.
        name = COLUMNS["strain"].title if self.is_strain and "strain" in self.filled else QUANTITIES[self.quantity][0]
        return per_unit(name, self.unit)

    @property
    def is_strain(self) -> bool:
        return self.quantity == "strain"

    @property
    def stress_symbol(self) -> str:
        return per_unit(QUANTITIES[self.quantity][1], self.unit)

    @property
    def filled_columns(self) -> tuple[str, ...]:
        return tuple(name for name in FURTHER_COLUMNS if name in self.filled)

    @cached_property
    def filled(self) -> frozenset[str]:
        """The columns, own ones included, that hold anything."""
        return frozenset[str]().union(*{specimen.filled for specimen in self.specimens})

    @property
    def own_names(self) -> tuple[str, ...]:
        """With any that only its specimens know of."""
        return (*self.own_columns, *sorted(self.filled - COLUMNS.keys() - self.own_columns.keys()))

    def heading_of(self, name: str) -> str:
        """A column's title with its unit."""
        column = column_of(name)
        unit = self.unit if name == "mean_stress" else column.unit
        return self.stress_symbol if name == "stress" else per_unit(column.title, unit)

    @property
    def origins(self) -> list[str]:
        return sorted({specimen.mode for specimen in self.specimens} - {""})

    @property
    def runout_limit(self) -> float | None:
        """As stated in the conditions, which are free text; else the longest run-out."""
        with suppress(InputError):
            return max(parse_number(re.sub(r"\s*[^\W\d]{4,}\.?\s*$", "", self.conditions.get("runout_limit", ""))), 1.0)
        stopped = [each.cycles for each in self.specimens if each.runout and not (each.problem or each.excluded)]
        return max(filter(None, stopped), default=None)

    @property
    def frequency(self) -> float | None:
        """In Hz: as stated in the conditions, else that of the last specimen that has one."""
        if stated := re.search(r"(\d[\d.,' ]*?)\s*(k?)(hz|$)", self.conditions.get("frequency", ""), re.IGNORECASE):
            with suppress(InputError):
                return parse_number(stated[1]) * (1000 if stated[2] else 1) or None
        return next((each.frequency for each in self.specimens[::-1] if each.frequency and each.frequency > 0), None)

    def id_of(self, index: int) -> str:
        return self.specimens[index].specimen or tr("row {number}", number=index + 1)

    def label_of(self, index: int) -> str:
        """For a sentence, where a bare number would read as a quantity."""
        name = self.id_of(index)
        return f"#{name}" if name.isdigit() else name

    def stress_text(self, stress: float) -> str:
        """An estimated stress with its unit."""
        return with_unit(rounded(stress), self.unit)

    def level_text(self, stress: float) -> str:
        """A tested or chosen stress with its unit."""
        return with_unit(brief(stress), self.unit)

    def proposed_ids(self) -> Iterator[str]:
        """Count on from the last ID, keeping its prefix and width and passing over those in use."""
        taken = {specimen.specimen for specimen in self.specimens}
        last = self.specimens[-1].specimen if self.specimens else ""
        match = re.fullmatch(r"(.*?)(\d{1,9})(\D*)", last)
        prefix, digits, suffix = match.groups() if match else ("", str(len(self.specimens)), "")
        proposals = (f"{prefix}{number:0{len(digits)}d}{suffix}" for number in count(int(digits) + 1))
        return (proposal for proposal in proposals if proposal not in taken)
