"""A column that is typed and shown in another form than it is kept in, such as a strain range in %."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from fatigue_core.data.specimens import Specimen
from fatigue_core.data.units import scaled


@dataclass(frozen=True)
class EntryForm:
    """What is typed is a `multiple` of what is kept: 2 for a range or for reversals."""

    heading: str
    multiple: int = 1
    in_percent: bool = False


# By column.
EntryForms = Mapping[str, EntryForm]


def as_typed(specimen: Specimen, forms: EntryForms) -> Specimen:
    """For showing and copying only."""
    values = {
        name: scaled(value, form.multiple * (100 if form.in_percent else 1))
        for name, form in forms.items()
        if (value := specimen.value(name)) is not None
    }
    return replace(specimen, **values) if values else specimen  # type: ignore[arg-type]


def with_typed(specimen: Specimen, column: str, text: str, decimal_mark: str, forms: EntryForms) -> Specimen:
    """As `Specimen.with_entry`, for a table with these forms."""
    entered, form = specimen.with_entry(column, text, decimal_mark), forms.get(column)
    if form is None or (value := entered.value(column)) is None:
        return entered
    per_percent = 0.01 if form.in_percent and not text.rstrip().endswith("%") else 1.0
    return replace(entered, **{column: scaled(value, per_percent / form.multiple)})  # type: ignore[arg-type]
