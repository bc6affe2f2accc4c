"""Which columns divide a table into series. Stress ratio and mean stress never do: a model may fit them together."""

import math
import re
import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fatigue_core.data.language import in_english
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.numerals import normalised, tidy
from fatigue_core.data.script_hints import split_hint
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen, column_of
from fatigue_core.tables import limits
from fatigue_core.tables.headers import temperature_unit
from fatigue_core.tables.numbers import is_number, rough_number
from fatigue_core.tables.outcome_words import outcome_in, outcome_word
from fatigue_core.tables.roles import Roles
from fatigue_core.tables.rows import is_error
from fatigue_core.tables.vocabulary import bare, mentioned

_ROOM = {"°C": 23.0, "K": 296.0, "°F": 73.0}
# Scales on which two settings are at least 1 apart: 12 degrees, 8 % of a notch's factor, twice the roughness.
_SCALES: dict[str, Callable[[float], float]] = {
    "temperature": lambda value: value / 12,
    "setting": lambda value: value / 12,
    "notch": lambda value: math.log(max(value, 1e-9)) / 0.08,
    "roughness": lambda value: math.log(max(value, 1e-9)) / 0.7,
}
_MOST_COLUMNS_TRIED = 40
# S 355 and S-355 are S355.
_INSIDE_CODE = re.compile(r"(?<=[^\W\d])[ -](?=\d)|(?<=\d) (?=[^\W\d])")
# In `_shift`: about the 99.9 % point of χ², and what chance alone all but never gives.
_NOTABLE, _CERTAIN = 9, 25


def labels_of(cells: Sequence[str], header: str, kind: str) -> list[str]:
    """A name for each cell's group. Measured values that wander round one setting share theirs."""
    texts = {cell: tidy(cell) for cell in dict.fromkeys(cells)}
    unit = temperature_unit(header)
    values = {
        text: _ROOM[unit] if kind == "temperature" and "room" in mentioned("hints", text) else rough_number(text)
        for text in texts.values()
    }
    numbers = {text: value for text, value in values.items() if value is not None}
    spellings: dict[str, str] = {}
    names = {text: spellings.setdefault(_INSIDE_CODE.sub("", normalised(text).casefold()), text) for text in values}
    largest = max(map(abs, numbers.values()), default=0) or 1
    scale = (lambda value: 50 * (value / largest)) if kind == "measured" else _SCALES.get(kind)
    if scale:
        settings = _settings([numbers[texts[cell]] for cell in cells if texts[cell] in numbers], scale)
        names |= {text: f"{settings[value]:g}" for text, value in numbers.items()}
    if kind == "temperature":
        names |= {text: f"{names[text]} {unit}" for text in numbers}
        # "RT" keeps its name unless a number stands for the same setting.
        measured = {names[text] for text in numbers if rough_number(text) is not None}
        words = {names[text]: text for text in numbers if names[text] not in measured}
        names = {text: words.get(name, name) for text, name in names.items()}
    elif kind:
        # "2.5" or "yes" alone would not say what the series is.
        short = [text for text in values if text in numbers or (len(text) > 1 and outcome_word(text) in ("yes", "no"))]
        names |= {text: f"{header} {names[text]}".strip() for text in short}
    return [names[texts[cell]] for cell in cells]


def _told(cells: Sequence[str], header: str, kind: str) -> list[str]:
    """For a column that the user names. Values round one setting are told apart if there is no other setting."""
    kinds = [kind] if kind in _SCALES else ["measured"] if len(set(cells)) > 4 and kind != "label" else []
    for each in kinds:
        if len(set(labels := labels_of(cells, header, each))) > 1:
            return labels
    return labels_of(cells, header, "label")


def temperatures_set(measured: list[float]) -> set[float]:
    return set(_settings(measured, _SCALES["temperature"]).values())


def _settings(values: list[float], scale: Callable[[float], float]) -> dict[float, float]:
    """The setting that each value wanders round."""
    if not values:
        return {}
    ordered = sorted(values)
    runs = [ordered[:1]]
    for lower, upper in pairwise(ordered):
        runs.append([upper]) if scale(upper) - scale(lower) >= 1 else runs[-1].append(upper)
    groups = [list(runs[0])]
    for below, above in pairwise(runs):
        gap = scale(above[0]) - scale(below[-1])
        width = max(scale(run[-1]) - scale(run[0]) for run in (below, above))
        # A small step counts only between values that are held closely, and for several tests.
        apart = gap > max(width, 3) or (gap > 3 * width and min(len(below), len(above)) > 2)
        groups.append(list(above)) if apart else groups[-1].extend(above)
    middles = [group[0] if group[0] == group[-1] else float(f"{statistics.median(group):.3g}") for group in groups]
    return {value: middle for group, middle in zip(groups, middles, strict=True) for value in group}


@dataclass
class Splitter:
    """`column` gives a column's cell for each specimen."""

    roles: Roles
    column: Callable[[int], list[str]]
    specimens: list[Specimen]
    notices: list[Notice]

    def labels(self, index: int) -> list[str]:
        header = self.roles.table.headers[index]
        if header.text == "series":
            return list(map(tidy, self.column(index)))
        kind = "" if index in self.roles.of("series") else self.roles.condition_in(index) or "label"
        return labels_of(self.column(index), header.text, kind)

    def told(self, index: int) -> list[str]:
        header = self.roles.table.headers[index].text
        is_name = index in self.roles.of("series")
        return self.labels(index) if is_name else _told(self.column(index), header, self.roles.condition_in(index))

    def automatic(self) -> dict[int, list[str]]:
        """The labels by each column that divides the table."""
        roles, found = self.roles, dict[int, list[str]]()
        named = roles.of("series")
        is_told = roles.table.is_own_form or any(index in roles.chosen for index in named)
        groups: list[object] = [""] * len(self.specimens)
        for index in [*named, *(() if is_told else self._conditions())][:_MOST_COLUMNS_TRIED]:
            labels = self.labels(index)
            finer = list(zip(groups, labels, strict=True))
            if len(set(finer)) == len(set(groups)):
                continue
            if is_told or bare(roles.table.headers[index].text) == "series" or self._divides(index, labels, finer):
                found[index], groups = labels, list(finer)
            elif index not in named and index not in roles.of("temperature") and len(set(labels)) < 0.8 * len(labels):
                self._warn(index)
        for index in () if is_told else self._unknown_labels():
            labels = self.labels(index)
            if _shift(labels, list(map(str, groups)), self.specimens) > _CERTAIN:
                found[index], groups = labels, list(zip(groups, labels, strict=True))
        return found or {index: self.labels(index) for index in named[:1] if len(set(self.labels(index))) == 1}

    def _conditions(self) -> list[int]:
        """Under no header, words that are neither outcomes nor crack origins name a material or the like."""
        roles = self.roles
        unnamed = [at for at in roles.spare() if not roles.table.headers[at].text and at not in roles.chosen]
        return roles.conditions() + [
            index
            for index in unnamed[:_MOST_COLUMNS_TRIED]
            if not _holds_numbers(roles.cells(index)) and all(map(_could_name_material, set(self.column(index))))
            if _span_levels(self.column(index), self.specimens)
            and min(Counter(self.column(index)).values(), default=0) > 2
        ]

    def _unknown_labels(self) -> list[int]:
        """Columns of a few words under a header that is not understood. Only the lives can show them to matter."""
        roles, headers = self.roles, self.roles.table.headers
        if any(len(set(roles.cells(at))) > 1 for at in roles.of("stress_ratio", "mean_stress")):
            return []
        return [
            index
            for index in [*roles.spare(), *roles.of("specimen")][:_MOST_COLUMNS_TRIED]
            if headers[index].role in ("", "specimen") and index not in roles.chosen
            if not (mentioned("conditions", headers[index].text) or "bookkeeping" in headers[index].hints)
            if 1 < len(set(roles.cells(index))) <= 12 and not _holds_numbers(roles.cells(index))
            if all(count > 3 and _could_name_material(cell) for cell, count in Counter(self.column(index)).items())
        ]

    def _divides(self, index: int, labels: list[str], groups: Sequence[object]) -> bool:
        roles, kind = self.roles, self.roles.condition_in(index)
        if len(set(groups)) > len(groups) / 2 and index not in roles.of("series"):
            return False
        counts = Counter(labels)
        if kind in _SCALES:
            cells = dict(zip(labels, self.column(index), strict=True))
            gaps = [each for each in counts if not each or (counts[each] < 3 and rough_number(cells[each]) is None)]
        else:
            gaps = [
                each for each in counts if counts[each] < 3 and (not each or is_error(each) or each.lower() == "n/a")
            ]
        if len(counts) - len(gaps) < 2 and index not in roles.of("series"):
            # Most likely it was not recorded for each test.
            return _shift(labels, [""] * len(labels), self.specimens) > _NOTABLE
        # A group for each stress level is no series, nor is a temperature that follows the stress.
        return (
            kind == "label"
            or _span_levels(labels, self.specimens)
            or (kind not in ("temperature", "setting") and len(set(labels)) < 3 and bool(kind))
        )

    def check_pooled(self, groups: Sequence[str], columns: Iterable[int]) -> None:
        """Names any column whose few values go with different lives at the same stress."""
        for index in list(columns)[:_MOST_COLUMNS_TRIED]:
            cells = self.column(index)
            if 1 < len(set(cells)) <= min(12, len(cells) / 3) and _shift(cells, groups, self.specimens) > _NOTABLE:
                self._warn(index)

    def _warn(self, index: int) -> None:
        text = tr(
            "Column {name} varies within a series. If its values are different things, choose it under “Split by”.",
            name=self.roles.table.name_of(index),
        )
        if (notice := Notice("mixed_conditions", joined([text, split_hint()]))) not in self.notices:
            self.notices.append(notice)


def _holds_numbers(cells: list[str]) -> bool:
    """42CrMo4 and 7075-T6 only begin like one."""
    return all(is_number(cell) or is_number(cell.split()[0]) for cell in set(cells))


def _could_name_material(text: str) -> bool:
    is_result = outcome_in(text) in ("runout", "both") or (len(text.strip()) > 1 and outcome_in(text))
    return 0 < len(text.strip()) <= 40 and not is_result and "origin" not in mentioned("hints", text)


def _span_levels(labels: Sequence[str], specimens: Sequence[Specimen]) -> bool:
    """Whether most tests are in groups that were tested at several stresses, if the table was."""
    stresses: dict[str, list[float]] = {}
    for label, each in zip(labels, specimens, strict=True):
        stresses.setdefault(label, []).extend([abs(each.stress)] if each.stress else [])

    def spans(values: list[float]) -> bool:
        return bool(values) and max(values) > 1.02 * min(values)

    every = [value for values in stresses.values() for value in values]
    levels = {values[0] for values in stresses.values() if values}
    spanning = sum(len(values) for values in stresses.values() if spans(values))
    return 2 * spanning > len(every) or not spans(every) or 2 * len(levels) <= len(stresses)


def _shift(cells: Sequence[str], groups: Sequence[str], specimens: Sequence[Specimen]) -> float:
    """How surely the values go with different lives: the likelihood-ratio statistic of lines through the failures,
    with an intercept for each value and without, less 2 for each further intercept."""
    sample = range(0, len(specimens), len(specimens) // 1000 + 1)
    rows = [at for at in sample if not (specimens[at].runout or specimens[at].excluded or specimens[at].problem)]
    fine = [(groups[at], cells[at]) for at in rows]
    added = len(set(fine)) - len({groups[at] for at in rows})
    if not added or (freedom := len(rows) - len(set(fine)) - 1) < 3:
        return 0
    if not _span_levels([cells[at] for at in sample], [specimens[at] for at in sample]):
        return 0
    points = np.log10([(specimens[at].stress or 1, specimens[at].cycles or 1) for at in rows])

    def residual(keys: Sequence[object]) -> float:
        numbers = {key: number for number, key in enumerate(set(keys))}
        index = np.array([numbers[key] for key in keys])
        x, y = (each - (np.bincount(index, each) / np.bincount(index))[index] for each in points.T)
        return float(y @ y - (x @ y) ** 2 / (x @ x + 1e-12)) + 1e-9

    return freedom * math.log(max(residual([groups[at] for at in rows]) / residual(fine), 1)) - 2 * added


def split_series(series: Series, column: str) -> list[Series]:
    """One for each value in the column, in the order of their first tests."""
    if series.link:
        raise InputError(tr("This series follows a rig’s file. Stop following, and split it then."))
    title = column_of(column).title
    kind = "temperature" if column == "temperature" else next(iter(mentioned("conditions", column)), "")
    labels = _told(in_english([each.shown(column) for each in series.specimens]), in_english(title), kind)
    groups: dict[str, list[Specimen]] = {}
    for label, each in zip(labels, series.specimens, strict=True):
        groups.setdefault(label, []).append(each)
    if len(groups) < 2:
        raise InputError(tr("All specimens have the same entry under “{column}”. Choose another column.", column=title))
    if len(groups) > limits.MOST_SERIES:
        raise InputError(tr("“{column}” has too many different entries. Choose another column.", column=title))
    blank = in_english(tr("no {column}", column=title))
    return [
        replace(series, name=joined([series.name, label or blank], ", "), specimens=tuple(members))
        for label, members in groups.items()
    ]
