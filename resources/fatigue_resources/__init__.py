"""Where the fonts, icons, examples, languages and manual are."""

from dataclasses import dataclass
from pathlib import Path

from fatigue_core.data.messages import joined, tr

_ROOT = Path(__file__).parent
LANGUAGES = _ROOT / "languages"
FONT_FILES = (_ROOT / "fonts" / "DejaVuSans.ttf", _ROOT / "fonts" / "DejaVuSans-Bold.ttf")


@dataclass(frozen=True)
class Example:
    """Its texts are worded on use, since this module is loaded to find the language."""

    file_name: str
    _title: str
    _description: str

    @property
    def title(self) -> str:
        return joined([self._title])

    @property
    def description(self) -> str:
        return joined([self._description])

    @property
    def path(self) -> Path:
        return _ROOT / "examples" / self.file_name


EXAMPLES = (
    Example(
        "20mncr5.fatigue", tr("20MnCr5 steel"), tr("Two competing crack origins. Tests by Bomas, Burkart and Zoch.")
    ),
    Example(
        "ti6al4v_simulated.fatigue", tr("Ti-6Al-4V (simulated)"), tr("A duplex curve to 10¹⁰ cycles. Simulated data.")
    ),
    Example(
        "h13_simulated.fatigue", tr("H13 tool steel (simulated)"), tr("Crack growth from inclusions. Simulated data.")
    ),
    Example("d16t.fatigue", tr("D16T aluminium"), tr("A table of level means. Tests by Stepnov and Giacintov.")),
    Example("al5086.fatigue", tr("5086 aluminium"), tr("A Haigh diagram from three ratios. Tests by Jaisawal et al.")),
    Example("cast_steel_simulated.fatigue", tr("Cast steel (simulated)"), tr("Life from defect size. Simulated data.")),
    Example("sae1137.fatigue", tr("SAE 1137 steel"), tr("Strain-life constants. Tests by Williams, Lee and Rilly.")),
    Example("cruciform.fatigue", tr("Welded cruciform joints"), tr("A weld class. Tests by Hidaka, Noda, Sano et al.")),
)


STEEL_EXAMPLE = EXAMPLES[0]
# An installed copy carries the manual along; a checkout has it at the top.
MANUAL = _ROOT / "docs" if (_ROOT / "docs").is_dir() else _ROOT.parents[1] / "docs"


def icon_path(name: str) -> Path:
    return _ROOT / "icons" / f"{name}.svg"


def icon_svg(name: str) -> str:
    return icon_path(name).read_text(encoding="utf-8")
