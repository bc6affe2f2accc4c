"""The language that text is written in, and text that can be written again in another.

A fit's notices are worded once, in the window's language, and a report may need them in the customer's.
"""

import gettext
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial, wraps
from typing import Any, ParamSpec

_Arguments = ParamSpec("_Arguments")
_ENGLISH = gettext.NullTranslations()
_catalogue: ContextVar[gettext.NullTranslations] = ContextVar("catalogue", default=_ENGLISH)


def catalogue() -> gettext.NullTranslations:
    return _catalogue.get()


@contextmanager
def speaking(translations: gettext.NullTranslations) -> Iterator[None]:
    """On this thread only."""
    token = _catalogue.set(translations)
    try:
        yield
    finally:
        _catalogue.reset(token)


class Text(str):
    """A string that remembers the call that wrote it."""

    recipe: partial[str]

    def __deepcopy__(self, _memo: object) -> "Text":
        return self

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)


def localised(value: Any) -> Any:
    """A `Text`, or a list that holds some, in the current language. Anything else stays as it is."""
    if isinstance(value, Text):
        return _written(value.recipe)
    return [localised(each) for each in value] if isinstance(value, list | tuple) else value


def _written(recipe: partial[str]) -> str:
    return recipe.func(*map(localised, recipe.args), **{key: localised(each) for key, each in recipe.keywords.items()})


def localisable(write: Callable[_Arguments, str]) -> Callable[_Arguments, str]:
    """Makes a function that writes text give a `Text`."""

    @wraps(write)
    def remembering(*arguments: _Arguments.args, **fields: _Arguments.kwargs) -> str:
        recipe = partial(write, *arguments, **fields)
        text = Text(_written(recipe))
        text.recipe = recipe
        return text

    return remembering
