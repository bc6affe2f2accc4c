"""Adding imported specimens to a series that already has some."""

from dataclasses import replace

from fatigue_core.data.messages import listed
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.units import conversion_factor


def appended(series: Series, imported: Series, has_ids: bool) -> tuple[Series, list[Notice]]:
    """In the series' own unit. A file that has grown since its last import brings only its new specimens."""
    if not series.specimens:
        return replace(series, specimens=imported.specimens, unit=imported.unit, quantity=imported.quantity), []
    factor = conversion_factor(imported.unit, series.unit)
    if factor is None or imported.quantity != series.quantity:
        raise InputError(
            f"“{series.title}” holds “{series.stress_label}”, and these rows hold “{imported.stress_label}”. "
            "Make them a new series."
        )
    notices = []
    if imported.unit != series.unit:
        notices.append(Notice("converted", f"The stresses are converted from {imported.unit} to {series.unit}.", False))
    new = tuple(each.rescaled(factor) for each in imported.specimens) if notices else imported.specimens
    if has_ids:
        known = {_result(each) for each in series.specimens if each.specimen}
        if repeated := [each.specimen for each in new if _result(each) in known]:
            text = f"Already in the series with the same result, and not added again: {listed(repeated)}."
            notices.append(Notice("already_there", text))
        new = tuple(each for each in new if _result(each) not in known)
        names = {each.specimen for each in series.specimens}
        if twice := [each.specimen for each in new if each.specimen and each.specimen in names]:
            notices.append(Notice("same_id", f"Added with an ID that the series already has: {listed(twice)}."))
    else:
        new = tuple(replace(each, specimen=name) for each, name in zip(new, series.proposed_ids(), strict=False))
    return replace(series, specimens=series.specimens + new), notices


def _result(specimen: Specimen) -> tuple[object, ...]:
    return specimen.specimen, specimen.stress, specimen.cycles, specimen.runout
