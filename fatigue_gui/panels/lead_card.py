"""The design value, at the top of the side panel."""

from html import escape

from PySide6.QtWidgets import QFrame, QVBoxLayout

from fatigue_core.data.messages import tr
from fatigue_core.presentation.lead import Lead
from fatigue_gui.theme import current_theme
from fatigue_gui.widgets import Paragraph, label


class LeadCard(QFrame):
    """It keeps its height, so that the model's box under it does not move while results are typed."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.title, self.value, self.trust = label(role="hint"), Paragraph(), Paragraph()
        self.value.setAccessibleName(tr("Design value"))
        self.trust.setMinimumHeight(3 * self.trust.fontMetrics().height())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 4)
        layout.setSpacing(1)
        for widget in (self.title, self.value, self.trust):
            layout.addWidget(widget)

    def show_lead(self, lead: Lead | None, otherwise: str) -> None:
        theme = current_theme()
        text, place = (lead.figure.text, lead.place.replace(" = ", "\u00a0=\u00a0")) if lead else ("–", "")
        colour = theme.design if lead and self.isEnabled() else theme.muted
        self.title.setText(lead.figure.label if lead else tr("Design value"))
        size = 24 if len(text) < 13 else 18
        self.value.setText(f'<b style="font-size:{size}px; color:{colour}">{escape(text)}</b>&nbsp; {escape(place)}')
        trust = escape(lead.trust if lead else otherwise)
        self.trust.setText(
            f'<span style="color:{theme.warning}">⚠ {trust}</span>' if lead and lead.is_doubtful else trust
        )
