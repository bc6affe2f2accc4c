"""The .fatigue file: JSON with a format version. docs/files.md describes it."""

import json
import math
from collections.abc import Collection, Mapping
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from fatigue_core.analysis.fitting import check_analysis
from fatigue_core.data.log import Change
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.report_settings import ReportSettings
from fatigue_core.data.rig_link import RigLink, RigRow
from fatigue_core.data.series import Analysis, Plan, Series
from fatigue_core.data.specimens import COLUMNS, Specimen
from fatigue_core.data.units import QUANTITIES, UNITS
from fatigue_core.data.version import __version__
from fatigue_core.models import MODELS
from fatigue_core.project.pictures.entries import COPIES, filled_in, picture_entry, picture_of, sound_copy
from fatigue_core.project.project import Project

SUFFIX = ".fatigue"
FORMAT_VERSION = 2
_FORMAT = "gigacycle-project"
_BLANK_SPECIMEN = asdict(Specimen())
_SPECIMEN_KINDS: dict[str, type] = {name: float if column.accepts else str for name, column in COLUMNS.items()}
_SPECIMEN_KINDS |= {"runout": bool, "unreadable": dict, "own": dict, "retest": bool, "rig_row": int, "pictures": list}


class Damaged(InputError):
    """`previous` is the earlier version of the file, if one is kept and sound."""

    previous: Path | None = None


class _Damage(Exception):
    """Names the part of the file that is wrong."""


def encoded(document: Mapping[str, Any], indent: int | None = None) -> bytes:
    text = json.dumps(document, indent=indent, ensure_ascii=False, allow_nan=False, default=dict)
    # Half of a surrogate pair, as a paste can leave, becomes the JSON escape that reads back the same.
    return (text + "\n").encode("utf-8", errors="backslashreplace")


def project_entry(project: Project) -> dict[str, Any]:
    return {
        "format": _FORMAT,
        "version": FORMAT_VERSION,
        "written_by": f"Gigacycle {__version__}",
        "overlays": project.overlays,
        "log_stress": project.log_stress,
        "report": vars(project.report),
        "series": [series_entry(series) for series in project.series],
        "log": [vars(change) for change in project.log],
    }


def series_entry(series: Series) -> dict[str, Any]:
    entry = {field.name: getattr(series, field.name) for field in fields(Series) if field.name != "specimens"}
    entry["analysis"] = {field.name: getattr(series.analysis, field.name) for field in fields(Analysis)}
    del entry["analysis"]["other_models"]
    entry["analysis"]["shelf"] = {
        model: {"options": options, "fixed": fixed} for model, (options, fixed) in series.analysis.other_models.items()
    }
    entry["plan"] = vars(series.plan)
    entry["specimens"] = [_specimen_entry(specimen) for specimen in series.specimens]
    if link := entry.pop("link"):
        rows = [vars(row) | {"specimen": _specimen_entry(row.specimen)} for row in link.rows]
        entry["link"] = {name: value for name, value in vars(link).items() if value is not None} | {"rows": rows}
    return entry


def _specimen_entry(specimen: Specimen) -> dict[str, Any]:
    filled = {name: value for name, blank in _BLANK_SPECIMEN.items() if (value := getattr(specimen, name)) != blank}
    if specimen.pictures:
        filled["pictures"] = [picture_entry(each) for each in specimen.pictures]
    return filled | {"runout": specimen.runout}


def decoded(content: bytes, file_name: str) -> Project:
    try:
        document = json.loads(content)
    except json.JSONDecodeError as error:
        text = tr(
            "{file} is damaged at line {line}: it is cut off, or is no project", file=file_name, line=error.lineno
        )
        raise Damaged(text) from None
    except (ValueError, RecursionError):
        raise Damaged(tr("{file} is damaged: it is cut off, or is no project", file=file_name)) from None
    return project_of(document, file_name)


def project_of(document: object, file_name: str) -> Project:
    """From a file or a recovery journal, of this format or an earlier one."""
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise Damaged(tr("{file} is not a Gigacycle project, or has lost its “format” entry", file=file_name))
    version = document.get("version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            tr(
                "{file} was saved by a newer Gigacycle (format {version}; this one reads up to {known}). "
                "Update Gigacycle to open it.",
                file=file_name,
                version=version,
                known=FORMAT_VERSION,
            )
        )
    while type(version := document.get("version")) is int and version in _MIGRATIONS:
        document = _MIGRATIONS[version](document)
    try:
        return _project(document)
    except _Damage as damage:
        raise Damaged(tr("{file} is damaged: {damage}", file=file_name, damage=damage.args[0])) from None


def _from_format_1(document: dict[str, Any]) -> dict[str, Any]:
    """Format 2 only adds entries, which may be absent. Repeated IDs are not made retests, as that would move a fit."""
    return document | {"version": 2}


# Each takes a document of that format to the next.
_MIGRATIONS = {1: _from_format_1}


def _project(document: dict[str, Any]) -> Project:
    kinds = {"format": str, "version": int, "written_by": str, "overlays": list, "log_stress": bool, "series": list}
    kinds |= {"report": dict, "log": list, COPIES: dict}
    entry = _entry(document, kinds, tr("the project"), required=("version", "series"))
    series = tuple(_series(each, number) for number, each in enumerate(entry["series"], 1))
    if not series or len({each.key for each in series}) < len(series):
        raise _Damage(tr("it has no series, or two with one key"))
    overlays = tuple(_checked(key, int, tr("an overlay")) for key in entry.get("overlays", ()))
    texts, line = {field.name: str for field in fields(Change)}, tr("a line of the log")
    log = tuple(Change(**_entry(each, texts, line, tuple(texts))) for each in entry.get("log", ()))
    project = Project(series, overlays, entry.get("log_stress", True), _report(entry.get("report", {})), log)
    return filled_in(project, lambda digest: sound_copy(entry.get(COPIES, {}).get(digest)))


def _report(value: object) -> ReportSettings:
    where, lists = tr("the report"), {"sections": str, "series": int, "own_columns": str}
    entry = _entry(value, {"details": dict, "language": str, **dict.fromkeys(lists, list)}, where)
    entry["details"] = _mapping(entry.get("details", {}), str, where)
    for name in lists.keys() & entry.keys():
        entry[name] = tuple(_checked(each, lists[name], where, name) for each in entry[name])
    return ReportSettings(**entry)


def _series(value: object, number: int) -> Series:
    where = tr("series {number}", number=number)
    kinds = {"name": str, "unit": str, "quantity": str, "source": str, "simulated": bool, "key": int}
    kinds |= {"conditions": dict, "analysis": dict, "plan": dict, "specimens": list, "own_columns": dict, "link": dict}
    entry = _entry(value, kinds, where, required=("name", "unit", "specimens"))
    entry.setdefault("key", number)
    entry["conditions"] = _mapping(
        entry.get("conditions", {}), str, tr("the conditions of series {number}", number=number)
    )
    entry["own_columns"] = _mapping(
        entry.get("own_columns", {}), bool, tr("the own columns of series {number}", number=number)
    )
    entry["analysis"] = _analysis(entry.get("analysis", {}), tr("the analysis of series {number}", number=number))
    numbers = dict.fromkeys(("lowest", "highest", "step"), float)
    entry["plan"] = Plan(
        **_entry(entry.get("plan", {}), {"aim": str, **numbers}, tr("the plan of series {number}", number=number))
    )
    entry["specimens"] = tuple(_numbered_specimen(each, row, number) for row, each in enumerate(entry["specimens"], 1))
    if "link" in entry:
        entry["link"] = _link(entry["link"], tr("the followed file of series {number}", number=number))
    series = Series(**entry)
    _one_of(series.unit, UNITS, tr("the unit of series {number}", number=number))
    _one_of(series.quantity, QUANTITIES, tr("the quantity of series {number}", number=number))
    return series


def _link(value: object, where: str) -> RigLink:
    kinds: dict[str, type] = dict.fromkeys(("path", "pc", "series", "unit", "quantity"), str)
    kinds |= dict.fromkeys(("counts_up", "ends_open", "repeats_rows", "joins_tables"), bool)
    kinds |= {"options": dict, "headers": list, "warnings": list, "other_series": list, "rows": list}
    entry = _entry(value, kinds, where, required=("path",))
    for name in ("headers", "warnings", "other_series"):
        entry[name] = tuple(_checked(each, str, where, name) for each in entry.get(name, ()))
    row_kinds = {"specimen": dict, "place": int, "is_held": bool}
    rows = [_entry(each, row_kinds, where, ("specimen", "place")) for each in entry.get("rows", ())]
    entry["rows"] = tuple(RigRow(_specimen(row.pop("specimen"), where), **row) for row in rows)
    return RigLink(**entry)


def _analysis(value: object, where: str) -> Analysis:
    kinds = {"model": str, "options": dict, "fixed": dict, "probabilities": list, "reference_cycles": float}
    kinds |= {"design_curve": bool, "reliability": float, "confidence": float, "shelf": dict}
    entry = _entry(value, kinds, where)
    entry["options"], entry["fixed"] = _model_settings(entry, where)
    entry["other_models"] = {
        model: _model_settings(_entry(settings, {"options": dict, "fixed": dict}, where), where)
        for model, settings in entry.pop("shelf", {}).items()
    }
    if "probabilities" in entry:
        probability = tr("a probability in {part}", part=where)
        entry["probabilities"] = tuple(_checked(each, float, probability) for each in entry["probabilities"])
    analysis = Analysis(**entry)
    for model in (analysis.model, *analysis.other_models):
        _one_of(model, MODELS, tr("the model in {part}", part=where))
    try:
        check_analysis(analysis)
    except InputError:
        raise _Damage(tr("{part} has an impossible probability or reference life", part=where)) from None
    return analysis


def _model_settings(entry: dict[str, Any], where: str) -> tuple[dict[str, str], dict[str, float]]:
    options = _mapping(entry.get("options", {}), str, tr("the options in {part}", part=where))
    return options, _mapping(entry.get("fixed", {}), float, tr("the fixed parameters in {part}", part=where))


def _numbered_specimen(value: object, row: int, series: int) -> Specimen:
    try:
        return _specimen(value, "")
    except _Damage:
        # Wording the place of every sound specimen would double the time to open a large project.
        return _specimen(value, tr("specimen {row} of series {number}", row=row, number=series))


def _specimen(value: object, where: str) -> Specimen:
    entry = _entry(value, _SPECIMEN_KINDS, where, required=("runout",))
    _mapping(entry.get("own", {}), str, where)
    for column in _mapping(entry.get("unreadable", {}), str, where):
        _one_of(column, COLUMNS, tr("an unreadable cell of {part}", part=where))
    if "pictures" in entry:
        entry["pictures"] = tuple(map(picture_of, entry["pictures"]))
        if None in entry["pictures"]:
            raise _Damage(tr("{part} has a picture with an impossible or unknown entry", part=where))
    return Specimen(**entry)


def _entry(value: object, kinds: dict[str, Any], where: str, required: tuple[str, ...] = ()) -> dict[str, Any]:
    entry = _checked(value, dict, where)
    for name in required:
        if name not in entry:
            raise _Damage(tr("{part} has no “{name}”", part=where, name=name))
    for name in entry.keys() - kinds.keys():
        # Opening without it would lose it at the next save.
        raise _Damage(tr("{part} has an unknown entry “{name}”", part=where, name=name))
    return {name: _checked(item, kinds[name], where, name) for name, item in entry.items()}


def _mapping(value: dict[str, object], kind: type, where: str) -> dict[str, Any]:
    return {name: _checked(item, kind, where, name) for name, item in value.items()}


def _checked(value: Any, kind: type, where: str, name: str | None = None) -> Any:
    if kind is float and type(value) is int and abs(value) < 1e300:
        value = float(value)
    if type(value) is kind and not (isinstance(value, float) and not math.isfinite(value)):
        return value
    part = where if name is None else tr("“{name}” of {part}", name=name, part=where)
    wanted = {
        str: tr("{part} should be text", part=part),
        bool: tr("{part} should be true or false", part=part),
        list: tr("{part} should be a list", part=part),
        dict: tr("{part} should be an object", part=part),
    }
    raise _Damage(wanted.get(kind) or tr("{part} should be a number", part=part))


def _one_of(value: str, allowed: Collection[str], where: str) -> None:
    if value not in allowed:
        raise _Damage(tr("{part} is “{value}”, not {allowed:or 20}", part=where, value=value, allowed=list(allowed)))
