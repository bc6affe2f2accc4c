"""Series that hold a published curve and no specimens."""

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.series import Analysis, Series
from fatigue_core.models import MODELS
from fatigue_core.models.contract import Model
from fatigue_core.models.declaration import Preset

PRESETS: dict[str, tuple[Model, Preset]] = {
    preset.name: (model, preset) for model in MODELS.values() for preset in model.presets
}


def preset_series(name: str) -> Series:
    """In MPa."""
    found = next((entry for known, entry in PRESETS.items() if known.casefold() == name.casefold()), None)
    if found is None:
        raise InputError(tr("There is no published set “{name}”. Use {names:or}.", name=name, names=list(PRESETS)))
    model, preset = found
    analysis = Analysis(model.id, preset.options, preset.fixed, reference_cycles=preset.reference_cycles)
    return Series(tr("{name} (published)", name=preset.name), source=preset.source, analysis=analysis)
