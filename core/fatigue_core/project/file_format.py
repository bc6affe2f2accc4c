"""The .fatigue file: JSON with a format version. docs/files.md describes it."""

import json
import math
from collections.abc import Collection, Mapping
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from fatigue_core.analysis.fitting import check_analysis
from fatigue_core.data.log import Change
from fatigue_core.data.messages import listed
from fatigue_core.data.notices import InputError
from fatigue_core.data.report_settings import ReportSettings
from fatigue_core.data.series import Analysis, Plan, Series
from fatigue_core.data.specimens import COLUMNS, Specimen
from fatigue_core.data.units import QUANTITIES, UNITS
from fatigue_core.data.version import __version__
from fatigue_core.models import MODELS
from fatigue_core.project.project import Project

SUFFIX = ".fatigue"
FORMAT_VERSION = 1
_FORMAT = "gigacycle-project"
_BLANK_SPECIMEN = asdict(Specimen())
_SPECIMEN_KINDS: dict[str, type] = {name: float if column.accepts else str for name, column in COLUMNS.items()}
_SPECIMEN_KINDS |= {"runout": bool, "unreadable": dict}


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
    entry["specimens"] = [
        {name: value for name, blank in _BLANK_SPECIMEN.items() if (value := getattr(specimen, name)) != blank}
        | {"runout": specimen.runout}
        for specimen in series.specimens
    ]
    return entry


def decoded(content: bytes, file_name: str) -> Project:
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise Damaged(f"{file_name} is damaged{where}: it is cut off, or is no project") from None
    return project_of(document, file_name)


def project_of(document: object, file_name: str) -> Project:
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise Damaged(f"{file_name} is not a Gigacycle project, or has lost its “format” entry")
    version = document.get("version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"{file_name} was saved by a newer Gigacycle (format {version}; this one reads up to {FORMAT_VERSION}). "
            "Update Gigacycle to open it."
        )
    try:
        return _project(document)
    except _Damage as damage:
        raise Damaged(f"{file_name} is damaged: {damage}") from None


def _project(document: dict[str, Any]) -> Project:
    kinds = {"format": str, "version": int, "written_by": str, "overlays": list, "log_stress": bool, "series": list}
    entry = _entry(document, kinds | {"report": dict, "log": list}, "the project", required=("version", "series"))
    series = tuple(_series(each, number) for number, each in enumerate(entry["series"], 1))
    if not series or len({each.key for each in series}) < len(series):
        raise _Damage("it has no series, or two with one key")
    overlays = tuple(_checked(key, int, "an overlay") for key in entry.get("overlays", ()))
    texts = {field.name: str for field in fields(Change)}
    log = tuple(Change(**_entry(each, texts, "a line of the log", tuple(texts))) for each in entry.get("log", ()))
    return Project(series, overlays, entry.get("log_stress", True), _report(entry.get("report", {})), log)


def _report(value: object) -> ReportSettings:
    where = "the report"
    entry = _entry(value, {"details": dict, "sections": list, "series": list}, where)
    entry["details"] = _mapping(entry.get("details", {}), str, where)
    for name, kind in (("sections", str), ("series", int)):
        if name in entry:
            entry[name] = tuple(_checked(each, kind, f"“{name}” of {where}") for each in entry[name])
    return ReportSettings(**entry)


def _series(value: object, number: int) -> Series:
    where = f"series {number}"
    kinds = {"name": str, "unit": str, "quantity": str, "source": str, "simulated": bool, "key": int}
    kinds |= {"conditions": dict, "analysis": dict, "plan": dict, "specimens": list}
    entry = _entry(value, kinds, where, required=("name", "unit", "specimens"))
    entry.setdefault("key", number)
    entry["conditions"] = _mapping(entry.get("conditions", {}), str, f"the conditions of {where}")
    entry["analysis"] = _analysis(entry.get("analysis", {}), f"the analysis of {where}")
    numbers = dict.fromkeys(("lowest", "highest", "step"), float)
    entry["plan"] = Plan(**_entry(entry.get("plan", {}), {"aim": str, **numbers}, f"the plan of {where}"))
    entry["specimens"] = tuple(
        _specimen(each, f"specimen {row} of {where}") for row, each in enumerate(entry["specimens"], 1)
    )
    series = Series(**entry)
    _one_of(series.unit, UNITS, f"the unit of {where}")
    _one_of(series.quantity, QUANTITIES, f"the quantity of {where}")
    return series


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
        entry["probabilities"] = tuple(
            _checked(each, float, f"a probability in {where}") for each in entry["probabilities"]
        )
    analysis = Analysis(**entry)
    for model in (analysis.model, *analysis.other_models):
        _one_of(model, MODELS, f"the model in {where}")
    try:
        check_analysis(analysis)
    except InputError:
        raise _Damage(f"{where} has an impossible probability or reference life") from None
    return analysis


def _model_settings(entry: dict[str, Any], where: str) -> tuple[dict[str, str], dict[str, float]]:
    options = _mapping(entry.get("options", {}), str, f"the options in {where}")
    return options, _mapping(entry.get("fixed", {}), float, f"the fixed parameters in {where}")


def _specimen(value: object, where: str) -> Specimen:
    entry = _entry(value, _SPECIMEN_KINDS, where, required=("runout",))
    for column in _mapping(entry.get("unreadable", {}), str, f"the unreadable cells of {where}"):
        _one_of(column, COLUMNS, f"an unreadable cell of {where}")
    return Specimen(**entry)


def _entry(value: object, kinds: dict[str, Any], where: str, required: tuple[str, ...] = ()) -> dict[str, Any]:
    entry = _checked(value, dict, where)
    for name in required:
        if name not in entry:
            raise _Damage(f"{where} has no “{name}”")
    for name in entry.keys() - kinds.keys():
        # Opening without it would lose it at the next save.
        raise _Damage(f"{where} has an unknown entry “{name}”")
    return {name: _checked(item, kinds[name], f"“{name}” of {where}") for name, item in entry.items()}


def _mapping(value: dict[str, object], kind: type, where: str) -> dict[str, Any]:
    return {name: _checked(item, kind, f"“{name}” in {where}") for name, item in value.items()}


def _checked(value: Any, kind: type, where: str) -> Any:
    if kind is float and type(value) is int and abs(value) < 1e300:
        value = float(value)
    if type(value) is not kind or (isinstance(value, float) and not math.isfinite(value)):
        wanted = {str: "text", bool: "true or false", list: "a list", dict: "an object"}.get(kind, "a number")
        raise _Damage(f"{where} should be {wanted}")
    return value


def _one_of(value: str, allowed: Collection[str], where: str) -> None:
    if value not in allowed:
        raise _Damage(f"{where} is “{value}”, not {listed(list(allowed), 20, 'or')}")
