"""Adding imported specimens to a series that already has some."""

from dataclasses import replace

from fatigue_core.data.load_cycle import stated_ratio
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.retests import with_new_retests
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.units import conversion_factor
from fatigue_core.tables.grouping import retest_notice


def appended(series: Series, imported: Series, has_ids: bool) -> tuple[Series, list[Notice]]:
    """In the series' own unit. A file that has grown since its last import brings only its new specimens."""
    series = replace(series, own_columns={**series.own_columns, **imported.own_columns, **series.own_columns})
    if not series.specimens:
        stated = {**imported.conditions, **{name: text for name, text in series.conditions.items() if text}}
        filled = replace(series, specimens=imported.specimens, unit=imported.unit, quantity=imported.quantity)
        return replace(filled, conditions=stated), []
    factor = conversion_factor(imported.unit, series.unit)
    if factor is None or imported.quantity != series.quantity:
        raise InputError(
            tr(
                "“{series}” holds “{quantity}”, and these rows hold “{other}”. Make them a new series.",
                series=series.title,
                quantity=series.stress_label,
                other=imported.stress_label,
            )
        )
    notices, new = _other_ratio(series, imported), imported.specimens
    if imported.unit != series.unit:
        text = tr("The stresses are converted from {source} to {target}.", source=imported.unit, target=series.unit)
        notices.append(Notice("converted", text, False))
        new = tuple(each.rescaled(factor) for each in new)
    if has_ids:
        known = {_result(each) for each in series.specimens if each.specimen}
        if repeated := [each.specimen for each in new if _result(each) in known]:
            text = tr("Already in the series with the same result, and not added again: {names}.", names=repeated)
            notices.append(Notice("already_there", text))
        new = tuple(each for each in new if _result(each) not in known)
        marked = with_new_retests(series.specimens, series.specimens + new)[len(series.specimens) :]
        if retests := [now.specimen for was, now in zip(new, marked, strict=True) if now is not was]:
            notices.append(retest_notice(retests))
        new, names = marked, {each.specimen for each in series.specimens}
        if twice := [each.specimen for each in new if each.specimen and each.specimen in names and not each.retest]:
            notices.append(Notice("same_id", tr("Added with an ID that the series already has: {names}.", names=twice)))
    else:
        new = tuple(replace(each, specimen=name) for each, name in zip(new, series.proposed_ids(), strict=False))
    return replace(series, specimens=series.specimens + new), notices


def _other_ratio(series: Series, imported: Series) -> list[Notice]:
    ratios = stated_ratio(series), stated_ratio(imported)
    if None in ratios or ratios[0] == ratios[1]:
        return []
    text = tr(
        "“{series}” is at R = {ratio:brief}, and these rows are at R = {other:brief}. Make them a new series.",
        series=series.title,
        ratio=ratios[0],
        other=ratios[1],
    )
    return [Notice("other_ratio", text)]


def _result(specimen: Specimen) -> tuple[object, ...]:
    return specimen.specimen, specimen.stress, specimen.cycles, specimen.runout
