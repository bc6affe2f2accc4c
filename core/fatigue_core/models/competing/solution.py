"""What a fit of competing modes shows."""

from dataclasses import dataclass

from fatigue_core.models.competing.structure import mode_line
from fatigue_core.models.contract import KeyFigure
from fatigue_core.models.lines import StructureSolution


@dataclass(frozen=True, eq=False, kw_only=True)
class CompetingSolution(StructureSolution):
    def key_figures(self) -> list[KeyFigure]:
        return [figure for mode in self.branches() for figure in self.line_figures(mode, mode_line(mode))]
