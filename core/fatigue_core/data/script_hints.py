"""Sentences that name a flag or an option's ID. The window and the report leave them out."""

from typing import Any

from fatigue_core.data.language import Text, localisable
from fatigue_core.data.messages import tr


def _hint(sentence: str, option: str = "") -> str:
    return sentence


# To be `joined` to a message. The window links to the `option` instead.
for_scripts = localisable(_hint)


def option_hint(name: str) -> str:
    return for_scripts(tr("The option's name is {option}.", option=name), option=name)


def split_hint() -> str:
    return for_scripts(tr("The flag for this is --split-by."))


def without_hints(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [without_hints(each) for each in value]
    if not isinstance(value, Text):
        return value
    if (recipe := value.recipe).func is _hint:
        return ""
    fields = {name: without_hints(each) for name, each in recipe.keywords.items()}
    return localisable(recipe.func)(*without_hints(recipe.args), **fields)


def option_named(value: object) -> str:
    """The ID of the option that a message asks for, if it does."""
    if isinstance(value, list | tuple):
        return next(filter(None, map(option_named, value)), "")
    if not isinstance(value, Text):
        return ""
    recipe = value.recipe
    return str(recipe.keywords.get("option", "")) if recipe.func is _hint else option_named(recipe.args)
