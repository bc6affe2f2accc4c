"""Colours, the font and icons."""

from dataclasses import dataclass
from functools import cache

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from fatigue_core.data.messages import tr
from fatigue_core.presentation.figure import DESIGN_COLOUR, MAIN_COLOUR, MUTED_COLOUR
from fatigue_resources import FONT_FILES, icon_path, icon_svg


@dataclass(frozen=True)
class Theme:
    window: str
    base: str
    text: str
    muted: str
    rule: str
    accent: str
    selection: str
    warning: str
    warning_fill: str
    error_fill: str
    design: str
    # After Okabe and Ito's colours for colour-blind readers.
    colours: tuple[str, ...]

    def colour(self, number: int) -> QColor:
        named = {MAIN_COLOUR: self.text, MUTED_COLOUR: self.muted, DESIGN_COLOUR: self.design}
        return QColor(named.get(number) or self.colours[number % len(self.colours)])


LIGHT = Theme(
    window="#f1f3f5",
    base="#ffffff",
    text="#1c232b",
    muted="#646e79",
    rule="#d3d8de",
    accent="#0b5c8f",
    selection="#cfe4f5",
    warning="#9a5b00",
    warning_fill="#fff4dc",
    error_fill="#fde0dd",
    design="#8c1d40",
    colours=("#0072b2", "#d55e00", "#009e73", "#b85c94", "#c98a00", "#3d9fd6"),
)
DARK = Theme(
    window="#252a30",
    base="#1a1e23",
    text="#e4e8ec",
    muted="#9aa4af",
    rule="#3f464e",
    accent="#6cb8ea",
    selection="#28506e",
    warning="#f0b95a",
    warning_fill="#3d3320",
    error_fill="#5a2a28",
    design="#ff7d9b",
    colours=("#56b4e9", "#f08a3c", "#2fc79b", "#dd94bf", "#f0e442", "#8f9dff"),
)
THEME_NAMES = {"system": tr("Follow the system"), "light": tr("Light"), "dark": tr("Dark")}


@cache
def _font_family() -> str:
    # Bundled, because a PC without these glyphs would print boxes and report no error.
    loaded = [QFontDatabase.addApplicationFont(str(path)) for path in FONT_FILES]
    return QFontDatabase.applicationFontFamilies(loaded[0])[0]


def font(pixels: int = 12, bold: bool = False) -> QFont:
    result = QFont(_font_family())
    result.setPixelSize(pixels)
    result.setBold(bold)
    return result


def current_theme() -> Theme:
    return DARK if QApplication.palette().color(QPalette.ColorRole.Base).lightness() < 128 else LIGHT


def apply_theme(name: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if name == "dark" or (name != "light" and system_is_dark) else LIGHT
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    role = QPalette.ColorRole
    texts = (role.Text, role.WindowText, role.ButtonText, role.HighlightedText, role.ToolTipText)
    colours = dict.fromkeys(texts, theme.text) | {
        role.Base: theme.base,
        role.AlternateBase: theme.window,
        role.ToolTipBase: theme.base,
        role.Highlight: theme.selection,
        role.Link: theme.accent,
        role.Accent: theme.accent,
        role.PlaceholderText: theme.muted,
        role.Mid: theme.rule,
    }
    for each, colour in colours.items():
        palette.setColor(each, QColor(colour))
    disabled = QColor(theme.muted)
    disabled.setAlpha(150)
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, disabled)
    if application.style().name() != "fusion" and not application.styleSheet():
        application.setStyle("Fusion")
    application.setPalette(palette)
    style = _STYLE + _DARK_BOXES * (theme is DARK)
    application.setStyleSheet(style.format(theme=theme, tick=icon_path("tick").as_posix()))
    # Last, because a change of style brings back the fonts that Windows has for menus, tables and messages.
    application.setFont(font())


_STYLE = """
QToolBar {{ border: none; border-bottom: 1px solid {theme.rule}; padding: 2px 4px; spacing: 2px; }}
QStatusBar {{ border-top: 1px solid {theme.rule}; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QStatusBar::item {{ border: none; }}
QSplitter::handle {{ background: {theme.rule}; }}
QTabBar {{ qproperty-drawBase: 0; }}
QTabBar::tab {{ padding: 6px 11px; color: {theme.muted}; border: none; border-bottom: 2px solid transparent; }}
QTabBar::tab:selected {{ color: {theme.text}; border-bottom-color: {theme.accent}; background: {theme.base}; }}
QTabBar::tab:hover {{ color: {theme.text}; }}
QTableView {{ border: none; gridline-color: {theme.window}; }}
QTableView::item:focus {{ border: 2px solid {theme.accent}; background: {theme.selection}; }}
QTableCornerButton::section {{ background: {theme.base}; border: none; border-bottom: 1px solid {theme.rule}; }}
QTabBar::scroller {{ width: 28px; }}
QScrollBar:vertical {{ width: 11px; }}
QHeaderView {{ background: {theme.base}; }}
QHeaderView::section {{ background: {theme.base}; color: {theme.muted}; border: none; padding: 3px 4px; }}
QHeaderView::section:horizontal {{ border-bottom: 1px solid {theme.rule}; }}
QProgressBar {{ border: none; background: {theme.rule}; max-height: 6px; }}
QProgressBar::chunk {{ background: {theme.accent}; }}
QToolButton[role="disclosure"] {{ border: none; color: {theme.muted}; qproperty-iconSize: 8px 8px; }}
QToolButton[role="disclosure"]:focus {{ color: {theme.accent}; }}
QToolButton[role="heading"] {{ border: none; color: {theme.accent}; font-weight: bold; qproperty-iconSize: 8px 8px; }}
QFrame[role="footer"] {{ border-top: 1px solid {theme.rule}; }}
QPushButton[role="tool"] {{ text-align: left; padding: 5px 8px; }}
QPushButton[role="tool"]:checked {{ background: {theme.selection}; border: 1px solid {theme.accent}; }}
QFrame[role="card"] {{ border: 1px solid {theme.muted}; }}
QLabel[role="heading"] {{ color: {theme.accent}; font-weight: bold; }}
QLabel[role="hint"] {{ color: {theme.muted}; }}
QLabel[role="fault"] {{ color: {theme.warning}; }}
QFrame[role="banner"] {{ background: {theme.selection}; }}
QFrame[role="warning"] {{ background: {theme.warning_fill}; border-bottom: 1px solid {theme.warning}; }}
QFrame[role="card"], QPushButton[role="card"] {{ background: {theme.base}; border: 1px solid {theme.rule}; }}
QPushButton[role="card"]:hover, QPushButton[role="card"]:focus {{ border-color: {theme.accent}; }}
QPushButton[role="card"]:checked {{ background: {theme.selection}; }}
QWidget[role="sheet"] {{ background: {theme.base}; }}
"""
# Fusion outlines a check box darker than its ground, which cannot be seen on a dark one.
_DARK_BOXES = """
QCheckBox::indicator, QAbstractItemView::indicator, QRadioButton::indicator {{
    width: 12px; height: 12px; border: 1px solid {theme.muted}; background: {theme.base};
}}
QCheckBox::indicator:checked, QAbstractItemView::indicator:checked {{ image: url("{tick}"); }}
QRadioButton::indicator {{ border-radius: 7px; }}
QRadioButton::indicator:checked {{ background: {theme.accent}; }}
"""


def drawn(svg: str, size: QSize, pixel_ratio: float = 1.0) -> QPixmap:
    pixmap = QPixmap(size * pixel_ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(svg.encode())).render(painter)
    pixmap.setDevicePixelRatio(pixel_ratio)
    return pixmap


def icon(name: str) -> QIcon:
    svg, result = icon_svg(name).replace("currentColor", current_theme().text), QIcon()
    for size in (16, 24, 32, 64):
        result.addPixmap(drawn(svg, QSize(size, size)))
    return result
