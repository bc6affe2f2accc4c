"""Which specimens each stage of the fit can use, and why it cannot use the others."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.data.messages import joined, listed, tr
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.units import conversion_factor
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.duplex.origins import usual_branch
from fatigue_core.models.lines import number_or_none

# Defects that start a VHCF crack are some µm to some hundred µm across.
_LEAST_TYPICAL_SIZE = 1.0
_HARDNESS_RANGE = (15.0, 1500.0)
_Item = TypeVar("_Item")
_SIZES = {"defect_size": tr("defect size"), "fga_size": tr("fga size"), "fisheye_size": tr("fish-eye size")}
_NEEDS = {
    "stress": tr("no stress"),
    "cycles": tr("no cycles"),
    "defect_size": tr("no defect size"),
    "fga_size": tr("no FGA size"),
    "hardness": tr("no hardness"),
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
            reasons = refuse(reasons, self["fga_size"] <= self["defect_size"], tr("FGA not larger than the defect"))
        return reasons

    def explain(self, reasons: list[str]) -> str:
        by_reason: dict[str, list[str]] = {}
        for _, name, reason in sorted(zip(self.rows, self.names, reasons, strict=True)):
            by_reason.setdefault(reason, []).append(name)
        return joined([joined([listed(names, 6), " (", why, ")"], "") for why, names in by_reason.items() if why], "; ")

    def account(self, stage: str, reasons: list[str], needed: int, remedy: str, notices: list[Notice]) -> Flags:
        """The specimens that a stage uses. The others are named; too few end the fit."""
        used = np.array([not reason for reason in reasons], dtype=bool)
        count, left_out = (
            int(used.sum()),
            "" if used.all() else tr("It cannot use {specimens}.", specimens=self.explain(reasons)),
        )
        if count < needed:
            text = tr(
                "The {stage} needs {needed} specimens and has {count}.",
                stage=stage,
                needed=needed,
                count=number_or_none(count),
            )
            raise CannotFit(joined([text, left_out, remedy]))
        if left_out:
            text = tr("The {stage} uses {count} of {total} specimens.", stage=stage, count=count, total=len(used))
            notices.append(Notice("stage_left_out", joined([text, left_out])))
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
        return tr("run-out") if specimen.runout else tr("outcome unknown")
    return tr("surface origin") if usual_branch(specimen.mode) == "surface" else ""


def gather(problem: Problem) -> Measurements:
    series = problem.series
    to_mpa = conversion_factor(series.unit, "MPa")
    if to_mpa is None or series.quantity not in ("amplitude", "range"):
        raise CannotFit(
            tr(
                "The crack-growth model needs the stress amplitude, and this series holds “{quantity}”. Change that in "
                "the series details, or choose another model.",
                quantity=series.stress_label,
            )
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
    for column, size in _SIZES.items():
        if (small := measured[column] < _LEAST_TYPICAL_SIZE).any():
            names = measured.taken(small).names
            raise CannotFit(
                tr(
                    "The {size} of {names:6} is below 1 µm and looks like mm. Enter sizes in µm.",
                    size=size,
                    names=names,
                )
            )
    lowest, highest = _HARDNESS_RANGE
    if (odd := (measured["hardness"] < lowest) | (measured["hardness"] > highest)).any():
        names = measured.taken(odd).names
        raise CannotFit(tr("The hardness of {names:6} is no Vickers hardness. Enter it in HV.", names=names))
