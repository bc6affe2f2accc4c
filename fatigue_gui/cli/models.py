"""The `models` command."""

import json
from argparse import Namespace
from typing import Any

from fatigue_core.data.language import in_language
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.sample import Sample
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.models import MODELS
from fatigue_core.models.contract import Model
from fatigue_core.models.declaration import Choice, NumberTable
from fatigue_gui.cli.console import LANGUAGE, emit, say

# Shows the pattern of parameters that are named after the origins.
_PLACEHOLDER = Sample.of(Series(specimens=(Specimen(stress=1, cycles=1, origin="<origin>"),)))


def _record(model: Model) -> dict[str, Any]:
    return {
        "model": model.id,
        "name": model.name,
        "use": model.use,
        "options": [
            {
                "name": option.name,
                "default": option.default,
                "choices": list(option.choices) if isinstance(option, Choice) else None,
                "help": option.help,
            }
            for option in model.all_options
        ],
        "presets": [preset.name for preset in model.presets],
        "parameters": [
            {"name": parameter.name, "meaning": parameter.label}
            for parameter in model.parameters(_PLACEHOLDER, model.parse_options({}), {})
        ],
    }


def run(arguments: Namespace) -> int:
    for model in MODELS.values():
        record = _record(model)
        forms = {each.name: "A:B:C;A:B:C" for each in model.options if isinstance(each, NumberTable)}
        if arguments.json:
            emit(json.dumps(record))
            continue
        record = in_language(LANGUAGE.get(), record)
        say(f"{record['model']}: {record['name']}\n  {record['use']}")
        for option in record["options"]:
            values = "|".join(option["choices"] or [forms.get(option["name"], "VALUE")])
            usage = f"--option {option['name']}={values}"
            if option["default"]:
                usage = tr("{usage} (default {default})", usage=usage, default=option["default"])
            say(joined(["  ", usage, "\n      ", option["help"]], ""))
        for parameter in record["parameters"]:
            say(f"  --fix {parameter['name']:<18} {parameter['meaning']}")
        for preset in record["presets"]:
            say(f"  --preset {preset}")
        say("")
    return 0
