"""What a project remembers about its report."""

from collections.abc import Mapping
from dataclasses import dataclass, field

DETAILS = {
    "title": "Title",
    "number": "Report number",
    "customer": "Customer",
    "order": "Order",
    "tested": "Test dates",
    "issued": "Date of issue",
    "prepared_by": "Prepared by",
    "approved_by": "Approved by",
    "remarks": "Remarks",
}
# Results, notices and the specimens are always printed.
SECTIONS = {
    "conditions": "Test conditions",
    "method": "Method and parameters",
    "strengths": "Strength by life",
    "figures": "The model's figures",
    "diagnostics": "Checks of the fit",
    "models": "Comparison of models",
    "series": "Comparison of series",
    "log": "Log of changes",
}


@dataclass(frozen=True)
class ReportSettings:
    """`series` holds the keys of the series to cover; empty means the one on screen."""

    details: Mapping[str, str] = field(default_factory=dict)
    sections: tuple[str, ...] = ("conditions", "method", "strengths", "figures", "diagnostics", "series")
    series: tuple[int, ...] = ()
    # The names of the own columns to print.
    own_columns: tuple[str, ...] = ()
