"""Adding, describing, overlaying and removing series."""

from dataclasses import replace

from fatigue_core.analysis.conversion import converted
from fatigue_core.analysis.literature import preset_series
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.series import AUTOMATIC, Analysis, Series
from fatigue_core.data.units import conversion_factor
from fatigue_core.presentation.sn_figure import can_overlay
from fatigue_core.project.project import NEW_SERIES
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.dialogs.join_series import JoinSeries
from fatigue_gui.dialogs.questions import accepted, choose
from fatigue_gui.dialogs.series_details import SeriesDetails


class SeriesCommands:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._document = workspace, workspace.document

    def add(self) -> None:
        current, count = self._document.series, len(self._document.project.series)
        self._append(
            tr("new series"),
            replace(
                NEW_SERIES, name=tr("Series {number}", number=count + 1), unit=current.unit, quantity=current.quantity
            ),
        )

    def duplicate(self) -> None:
        self._append(tr("copy of the series"), self._document.series)

    def join(self) -> None:
        offered = [each for each in self._document.project.series if each.specimens]
        if len(offered) < 2:
            self._workspace.banner.warn(tr("Joining takes two series with specimens. Add or import another."))
            return
        dialog = JoinSeries(self._workspace.window, offered)
        if accepted(dialog) and dialog.series:
            self._append(tr("joining of series"), dialog.series)

    def add_literature_curve(self, preset: str = "") -> None:
        """As a series of its own, laid over the others. Without a preset, its parameters wait to be typed."""
        current, project = self._document.series, self._document.project
        # The automatic curve has no equation to type.
        analysis = Analysis() if current.analysis.model == AUTOMATIC else Analysis(current.analysis.model)
        series = Series(tr("Literature curve"), (), current.unit, current.quantity, analysis=analysis)
        if preset:
            series = preset_series(preset)
            series = converted(series, current.unit) if conversion_factor(series.unit, current.unit) else series
        grown = project.adding([series])
        added = grown.series[-1]
        grown = replace(grown, overlays=(*grown.overlays, added.key))
        stay = bool(preset and current.specimens and can_overlay(added, current))
        self._document.edit(tr("literature curve"), grown, current.key if stay else added.key)
        text = tr(
            "“{series}” is a series of its own, laid over the others. Source: {source}",
            series=added.title,
            source=added.source,
        )
        if not preset:
            text = tr(
                "Choose the model, and type each value under Parameters. The curve is laid over the other series."
            )
        self._workspace.banner.show_notices([Notice("literature", text, warning=False)])

    def _append(self, description: str, series: Series) -> None:
        project = self._document.project.adding([series])
        self._document.edit(description, project, project.series[-1].key)
        self._workspace.table.setFocus()

    def remove(self) -> None:
        series = self._document.series
        question, explanation = (
            tr("Remove “{series}” with its specimens?", series=series.title),
            tr("Undo brings it back."),
        )
        if not series.specimens or choose(self._workspace.window, question, explanation, [tr("Remove")]):
            self._document.edit(tr("removal of the series"), self._document.project.without(series.key))

    def step(self, offset: int) -> None:
        keys = [series.key for series in self._document.project.series]
        self._document.select(keys[(keys.index(self._document.series.key) + offset) % len(keys)])

    def edit_details(self) -> None:
        dialog = SeriesDetails(self._workspace.window, self._document.series)
        if accepted(dialog):
            series, unit = dialog.edited(), dialog.unit.currentData()
            try:
                series = self._in_unit(series, unit)
            except InputError as error:
                self._workspace.banner.warn(tr("The unit was not changed. {reason}", reason=str(error)))
            self._document.edit_series(tr("series details"), series)

    def _in_unit(self, series: Series, unit: str) -> Series:
        stress = next((specimen.stress for specimen in series.specimens if specimen.stress), None)
        if unit == series.unit or not (stress or series.analysis.fixed):
            return replace(series, unit=unit)
        relabelled, factor, stress = replace(series, unit=unit), conversion_factor(series.unit, unit), stress or 100.0
        old, convert = series.level_text(stress), tr("Convert")
        answers = [tr("Relabel")]
        effects = [tr("Relabel keeps the numbers: {old} becomes {new}.", old=old, new=relabelled.level_text(stress))]
        if factor:
            new = relabelled.level_text(stress * factor)
            answers.insert(0, convert)
            effects.insert(0, tr("Convert keeps the stresses: {old} becomes {new}.", old=old, new=new))
        question = tr("Change the unit from {old} to {new}?", old=series.unit, new=unit)
        answer = choose(self._workspace.window, question, joined(effects, "\n"), answers)
        return converted(series, unit) if answer is convert else relabelled if answer else series

    def set_overlay(self, key: int, wanted: bool) -> None:
        project = self._document.project
        others = tuple(other for other in project.overlays if other != key)
        self._document.edit(tr("overlay"), replace(project, overlays=(*others, key) if wanted else others))

    def set_log_stress(self, wanted: bool) -> None:
        self._document.edit(tr("stress axis"), replace(self._document.project, log_stress=wanted))
