"""What a project remembers about its report."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fatigue_core.data.messages import tr

DETAILS = {
    "title": tr("Title"),
    "number": tr("Report number"),
    "customer": tr("Customer"),
    "order": tr("Order"),
    "tested": tr("Test dates"),
    "issued": tr("Date of issue"),
    "prepared_by": tr("Prepared by"),
    "approved_by": tr("Approved by"),
    "remarks": tr("Remarks"),
}
# Results, notices and the specimens are always printed.
SECTIONS = {
    "conditions": tr("Test conditions"),
    "method": tr("Method and parameters"),
    "strengths": tr("Strength by life"),
    "figures": tr("The model's figures"),
    "diagnostics": tr("Checks of the fit"),
    "models": tr("Comparison of models"),
    "series": tr("Comparison of series"),
    "photographs": tr("Fracture photographs"),
    "log": tr("Log of changes"),
}


@dataclass(frozen=True)
class ReportSettings:
    """`series` holds the keys of the series to cover; empty means the one on screen."""

    details: Mapping[str, str] = field(default_factory=dict)
    sections: tuple[str, ...] = ("conditions", "method", "strengths", "figures", "diagnostics", "series", "photographs")
    series: tuple[int, ...] = ()
    # The names of the own columns to print.
    own_columns: tuple[str, ...] = ()
    # A code such as "de"; empty for the language of whoever makes the report.
    language: str = ""
