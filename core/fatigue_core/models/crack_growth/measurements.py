"""Which specimens each stage of the fit can use, and why it cannot use the others."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.data.messages import listed
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import COLUMNS, Specimen
from fatigue_core.data.units import conversion_factor
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.duplex.origins import usual_branch

# Defects that start a VHCF crack are some µm to some hundred µm across.
_LEAST_TYPICAL_SIZE = 1.0
_HARDNESS_RANGE = (15.0, 1500.0)
_Item = TypeVar("_Item")
_NEEDS = {
    "stress": "no stress",
    "cycles": "no cycles",
    "defect_size": "no defect size",
    "fga_size": "no FGA size",
    "hardness": "no hardness",
}


@dataclass(frozen=True, eq=False)
class Measurements:
    """All specimens that are not excluded, in an order that does not depend on the table's. NaN is a missing value;
    stress is in MPa. `unfit` gives the reason why a specimen tells nothing about internal defects."""

    rows: tuple[int, ...]
    names: tuple[str, ...]
    columns: dict[str, Floats]
    unfit: tuple[str, ...]

    def __getitem__(self, column: str) -> Floats:
        return self.columns[column]

    def __len__(self) -> int:
        return len(self.rows)

    def lacking(self, *columns: str) -> list[str]:
        """For each specimen, why a stage that needs these columns cannot use it; "" if it can."""
        reasons = list(self.unfit)
        for column in columns:
            reasons = refuse(reasons, np.isnan(self[column]), _NEEDS[column])
        if "fga_size" in columns:
            reasons = refuse(reasons, self["fga_size"] <= self["defect_size"], "FGA not larger than the defect")
        return reasons

    def explain(self, reasons: list[str]) -> str:
        by_reason: dict[str, list[str]] = {}
        for _, name, reason in sorted(zip(self.rows, self.names, reasons, strict=True)):
            by_reason.setdefault(reason, []).append(name)
        return "; ".join(f"{listed(names, 6)} ({reason})" for reason, names in by_reason.items() if reason)

    def account(self, stage: str, reasons: list[str], needed: int, remedy: str, notices: list[Notice]) -> Flags:
        """The specimens that a stage uses. The others are named; too few end the fit."""
        used = np.array([not reason for reason in reasons], dtype=bool)
        left_out = f" It cannot use {self.explain(reasons)}." if not used.all() else ""
        if used.sum() < needed:
            raise CannotFit(f"The {stage} needs {needed} specimens and has {used.sum() or 'none'}.{left_out} {remedy}")
        if left_out:
            notices.append(
                Notice("stage_left_out", f"The {stage} uses {used.sum()} of {len(used)} specimens.{left_out}")
            )
        return used

    def taken(self, chosen: Flags) -> "Measurements":
        def pick(items: tuple[_Item, ...]) -> tuple[_Item, ...]:
            return tuple(item for item, keep in zip(items, chosen, strict=True) if keep)

        columns = {name: values[chosen] for name, values in self.columns.items()}
        return Measurements(pick(self.rows), pick(self.names), columns, pick(self.unfit))

    def with_column(self, name: str, values: Floats) -> "Measurements":
        return replace(self, columns={**self.columns, name: values})


def refuse(reasons: list[str], chosen: Flags, reason: str) -> list[str]:
    return [earlier or (reason if flag else "") for earlier, flag in zip(reasons, chosen, strict=True)]


def _unfit(specimen: Specimen) -> str:
    if specimen.runout or "runout" in specimen.faults:
        return "run-out" if specimen.runout else "outcome unknown"
    return "surface origin" if usual_branch(specimen.mode) == "surface" else ""


def gather(problem: Problem) -> Measurements:
    series = problem.series
    to_mpa = conversion_factor(series.unit, "MPa")
    if to_mpa is None or series.quantity not in ("amplitude", "range"):
        raise CannotFit(
            f"The crack-growth model needs the stress amplitude, and this series holds “{series.stress_label}”. "
            "Change that in the series details, or choose another model."
        )
    names = ("stress", "cycles", "defect_size", "fga_size", "fisheye_size", "hardness")

    def numbers(specimen: Specimen) -> list[float]:
        return [np.inf if name in specimen.faults else getattr(specimen, name) or np.inf for name in names]

    entries = sorted((numbers(each), row) for row, each in enumerate(series.specimens) if not each.excluded)
    table = np.array([values for values, _ in entries]).reshape(-1, len(names))
    columns = dict(zip(names, np.where(np.isinf(table), np.nan, table).T, strict=True))
    columns["stress"] = columns["stress"] * amplitude_factor(series)
    if problem.options["hardness"]:
        columns["hardness"] = np.nan_to_num(columns["hardness"], nan=problem.options["hardness"])
    rows = tuple(row for _, row in entries)
    measured = Measurements(
        rows, tuple(map(series.label_of, rows)), columns, tuple(_unfit(series.specimens[row]) for row in rows)
    )
    _check_units(measured)
    return measured


def amplitude_factor(series: Series) -> float:
    """What turns the series' stress into an amplitude in MPa."""
    return (conversion_factor(series.unit, "MPa") or 1.0) * (0.5 if series.quantity == "range" else 1.0)


def _check_units(measured: Measurements) -> None:
    def check(column: str, wrong: Callable[[Floats], Flags], fault: str) -> None:
        if (chosen := wrong(measured[column])).any():
            raise CannotFit(f"The {COLUMNS[column].title.lower()} of {listed(measured.taken(chosen).names, 6)} {fault}")

    for column in ("defect_size", "fga_size", "fisheye_size"):
        check(column, lambda sizes: sizes < _LEAST_TYPICAL_SIZE, "is below 1 µm and looks like mm. Enter sizes in µm.")
    lowest, highest = _HARDNESS_RANGE
    check("hardness", lambda values: (values < lowest) | (values > highest), "is no Vickers hardness. Enter it in HV.")
