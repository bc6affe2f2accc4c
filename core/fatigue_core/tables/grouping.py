"""From the specimens of all tables to series."""

from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.retests import as_retest, retests_among
from fatigue_core.data.series import CONDITIONS, Series
from fatigue_core.data.units import NO_UNIT, usual_quantity
from fatigue_core.tables import limits
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.reader import Entry, TableReader
from fatigue_core.tables.stated_conditions import stated_conditions


def grouped(readers: list[TableReader], options: ReadOptions, notices: list[Notice]) -> list[Series]:
    groups: dict[str, list[Entry]] = {}
    own: dict[str, dict[str, bool]] = {}
    stated: dict[str, dict[str, str]] = {}
    for reader in readers:
        conditions = stated_conditions(reader)
        for entry in reader.entries:
            groups.setdefault(entry.series, []).append(entry)
        limits.check_series(len(groups))
        for name in {entry.series for entry in reader.entries}:
            stated[name] = dict(each for each in stated.get(name, conditions).items() if each in conditions.items())
            filled = set[str]().union(*(entry.specimen.own for entry in groups[name]))
            own[name] = own.get(name, {}) | {column: False for column in reader.own.values() if column in filled}
    if not groups:
        raise InputError(tr("there are no specimens under the header. Add a row for each."))
    series, retests = [], []
    for key, (name, members) in enumerate(groups.items(), 1):
        named = [entry for entry in members if entry.is_named]
        for at in retests_among([entry.specimen for entry in named]):
            named[at].specimen = as_retest(named[at].specimen)
        specimens = tuple(entry.specimen for entry in members)
        retests += [each.specimen for each in specimens if each.retest and each.excluded]
        unit, quantity = _measure(name, members, options, notices)
        series.append(Series(name, specimens, unit, quantity, stated[name], key=key, own_columns=own[name]))
        if facts := joined([joined([CONDITIONS[each], text], ": ") for each, text in stated[name].items()], "; "):
            text = tr("Taken from the lines over the table for “{series}”: {facts}.", series=name, facts=facts)
            notices.append(Notice("conditions_read", text, warning=False))
    notices += [retest_notice(retests)] if retests else []
    return series


def retest_notice(names: list[str]) -> Notice:
    text = tr(
        "Tested again after a run-out: {names}. Such a retest is drawn, and left out of the fit unless you include it.",
        names=names,
    )
    return Notice("retests", text)


def _measure(name: str, members: list[Entry], options: ReadOptions, notices: list[Notice]) -> tuple[str, str]:
    """The unit and the quantity."""
    named = next((entry.unit for entry in members if entry.unit), None)
    for entry in (entry for entry in members if entry.unit not in ("", named)):
        raise InputError(
            tr(
                "row {line} brings a second unit into “{series}”. Use one unit per series.",
                line=entry.line,
                series=name,
            )
        )
    quantity = members[0].quantity
    unit = named or options.unit or (NO_UNIT if quantity in ("strain", "torque", "moment") else options.default_unit)
    if options.unit not in (None, unit):
        text = tr("The file gives the unit of “{series}” as {unit}, and that was kept.", series=name, unit=unit)
        notices.append(Notice("unit_unused", text))
    usual = usual_quantity(unit)
    if quantity in ("torque", "moment") and (usual == "moment" or unit == NO_UNIT):
        return unit, quantity
    return unit, usual if usual in ("load", "moment") or quantity in ("", "load", "torque", "moment") else quantity
