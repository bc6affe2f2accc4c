"""Notices beside the results."""

from collections.abc import Sequence
from html import escape

from PySide6.QtCore import Qt, Signal

from fatigue_core.data.messages import tr, trn
from fatigue_core.data.notices import Notice
from fatigue_core.data.script_hints import option_named, without_hints
from fatigue_core.data.series import Series
from fatigue_core.models import MODELS
from fatigue_core.presentation.notices import first_sentence, ranked, rows_named
from fatigue_gui.theme import current_theme
from fatigue_gui.widgets import Paragraph, link

_SHOWN_AT_FIRST = 3


class NoticeList(Paragraph):
    """The gravest few, a sentence each. Links lead to the rest, the specimens, a setting, or a better model."""

    model_wanted = Signal(str)
    option_wanted = Signal(str)
    specimens_wanted = Signal(tuple)

    def __init__(self) -> None:
        super().__init__()
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        self.setAccessibleName(tr("Notices"))
        self._notices: list[Notice] = []
        self._series = Series()
        self._unfolded: set[str] = set()
        self._shows_all = False
        self.linkActivated.connect(self._follow_link)

    def show_notices(self, notices: Sequence[Notice], series: Series) -> None:
        if (series.key, series.analysis.model) != (self._series.key, self._series.analysis.model):
            self._unfolded, self._shows_all = set(), False
        self._notices, self._series = ranked(notices), series
        self._write()

    def _write(self) -> None:
        count = len(self._notices) if self._shows_all else _SHOWN_AT_FIRST
        shown, rest = self._notices[:count], len(self._notices[count:])
        more = link("all", trn("{count} more notice", "{count} more notices", rest)) if rest else ""
        self.setText(notices_html(shown, [self._entry(*each) for each in enumerate(shown)]) + more)
        self.setVisible(bool(shown))

    def _entry(self, number: int, notice: Notice) -> str:
        is_whole = notice.code in ("no_fit", *self._unfolded)
        whole = without_hints(notice.text)
        text, links = whole if is_whole else first_sentence(whole), []
        if text != whole:
            links.append(link(f"unfold:{number}", tr("More")))
        if rows := rows_named(notice, self._series):
            links.append(link(f"specimens:{number}", trn("Show the specimen", "Show the specimens", len(rows))))
        if option_named(notice.text):
            links.append(link(f"option:{number}", tr("Go to the setting")))
        if notice.remedy_model:
            links.append(link(f"model:{number}", tr("Use “{model}”", model=MODELS[notice.remedy_model].name)))
        return " &nbsp;".join([escape(text), *links])

    def _follow_link(self, target: str) -> None:
        action, _, number = target.partition(":")
        notice = self._notices[int(number or 0)]
        if action == "model":
            self.model_wanted.emit(notice.remedy_model)
        elif action == "option":
            self.option_wanted.emit(option_named(notice.text))
        elif action == "specimens":
            self.specimens_wanted.emit(rows_named(notice, self._series))
        else:
            self._shows_all |= action == "all"
            self._unfolded |= {notice.code} if action == "unfold" else set()
            self._write()


def notices_html(notices: Sequence[Notice], entries: Sequence[str] = ()) -> str:
    """`entries` is the markup to show in place of their whole texts."""
    theme = current_theme()
    rows = [
        f'<tr><td width="3" bgcolor="{theme.warning if notice.warning else theme.accent}"></td>'
        f'<td bgcolor="{theme.warning_fill if notice.warning else theme.base}" style="padding:4px 6px; font-size:11px">'
        f"{entry}</td></tr>"
        for notice, entry in zip(
            notices, entries or [escape(without_hints(each.text)) for each in notices], strict=True
        )
    ]
    gap = '<tr><td colspan="2" style="font-size:3px"></td></tr>'  # not translated
    return f'<table width="100%" cellspacing="0" cellpadding="0">{gap.join(rows)}</table>'
