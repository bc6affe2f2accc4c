"""Run as a process of its own, since modules word their constants at import: `python -m tests.bilingual CODE`.

Fits every model as a window in that language would, and prints as JSON all that could leave the window.
"""

import io
import json
import sys
import zipfile
from dataclasses import fields, is_dataclass, replace

from fatigue_core.data.language import in_english, set_usual_language
from fatigue_gui.languages import find_language


def texts_in(value):
    if isinstance(value, str):
        return [value]
    if isinstance(value, dict):
        return texts_in(list(value.values()))
    if is_dataclass(value):
        return texts_in([getattr(value, field.name) for field in fields(value) if field.name not in NOT_SHOWN])
    return [text for each in value for text in texts_in(each)] if isinstance(value, list | tuple) else []


NOT_SHOWN = {"code", "remedy_model", "scale", "stroke", "style", "axis"}
QUICK = {"auto", "basquin", "woehler", "mean-stress", "defects", "weld", "staircase"}


def series_for(model):
    """An example that suits it, with the program's own phrases in its name and its rows."""
    from fatigue_core.data.messages import tr
    from fatigue_core.data.retests import as_retest
    from fatigue_core.data.stock_phrases import NO_REASON
    from fatigue_core.models import MODELS
    from fatigue_core.models.declaration import BOUND
    from fatigue_core.project.storage import load_project
    from fatigue_resources import EXAMPLES
    from tests.helpers import SUITED

    suited = (SUITED | {"strain-life": "SAE"})[model]
    series = load_project(next(each.path for each in EXAMPLES if in_english(each.title).startswith(suited))).series[0]
    first = replace(series.specimens[0], stress=series.specimens[0].stress + 0.125)
    extra = (
        replace(first, specimen="X1", excluded=NO_REASON),
        as_retest(replace(first, specimen="X2")),
        replace(first, specimen="X3").with_text("cycles", "?!"),
    )
    quick = {each.name: "likelihood-ratio" for each in MODELS[model].all_options if each is BOUND}
    analysis = series.analysis.with_model(model)
    return replace(
        series,
        name=tr("Series {number}", number=2),
        specimens=(*(replace(each, comment="") for each in series.specimens), *extra),
        conditions={name: text for name, text in series.conditions.items() if name == "stress_ratio"},
        source="",
        analysis=replace(analysis, options={**analysis.options, **quick}, reliability=0.975),
    )


def outputs(model):
    from fatigue_core.analysis.comparison.ranking import rank_models
    from fatigue_core.data.report_settings import SECTIONS, ReportSettings
    from fatigue_core.presentation.comparisons import of_models
    from fatigue_core.presentation.curve_tables import curves_csv
    from fatigue_core.presentation.evaluation import Step, evaluate
    from fatigue_core.presentation.records import result_json
    from fatigue_core.presentation.report import build_report, contents_for
    from fatigue_core.presentation.workbook import workbook
    from fatigue_core.project.changes import changes_between
    from fatigue_core.project.file_format import encoded, project_entry, project_of
    from fatigue_core.project.project import Project
    from fatigue_core.tables.writer import specimens_csv

    series = series_for(model)
    chosen, wanted = [series], [name for name in SECTIONS if name != "models"]
    if model == "basquin":
        chosen += [replace(series, name="B", key=2, specimens=series.specimens[::4])]
    project = Project(tuple(chosen), report=ReportSettings(sections=tuple(SECTIONS)))
    log = changes_between(project.with_series(replace(series, specimens=series.specimens[:-3])), project)
    project = replace(project, log=tuple(replace(each, when="2000-01-01T00:00:00") for each in log))
    saved = encoded(project_entry(project))
    # These steps are slow, and word their results alike for all models.
    skipped = () if model in QUICK else (Step.ADVICE, Step.DESIGN, Step.INTERVALS)
    evaluations = [
        replace(each, pending=tuple(step for step in each.pending if step not in skipped))
        for each in map(evaluate, chosen)
    ]
    contents = contents_for(evaluations, wanted)
    if model == "basquin":
        few = replace(series, specimens=series.specimens[::6])
        contents = replace(contents, rankings={series.key: of_models(rank_models(few))})
    assert contents.evaluations[0].fit, model
    evaluation = contents.evaluations[0]
    project = replace(project, log=project_of(json.loads(saved), "").log)
    book = zipfile.ZipFile(io.BytesIO(workbook([evaluation])))
    return {
        **{code: texts_in(build_report(contents, project, None, find_language(code))) for code in ("en", "de")},
        "project": saved.decode(),
        "json": json.loads(result_json(evaluation)) | {"seconds": 0},
        "specimens": specimens_csv(chosen),
        "curves": evaluation.curves and curves_csv([(series, evaluation.all_curves)]).decode(),
        "workbook": [book.read(name).decode() for name in book.namelist() if name.startswith("xl/")],
    }


if __name__ == "__main__":
    set_usual_language(find_language(sys.argv[1]))
    from fatigue_core.models import MODELS

    print(json.dumps({model: outputs(model) for model in sys.argv[2:] or MODELS}))
