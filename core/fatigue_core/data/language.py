"""The language that text is written in, and text that can be written again in another.

A fit's notices are worded once, in the window's language, and a report may need them in the customer's.
"""

import copy
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import fields, is_dataclass
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

from fatigue_core.data.catalogues import ENGLISH, Catalogue

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")
_spoken: ContextVar[Catalogue | None] = ContextVar("catalogue", default=None)
_usual = ENGLISH


def catalogue() -> Catalogue:
    return _spoken.get() or _usual


def set_usual_language(language: Catalogue) -> None:
    """For all threads. A module words its constants when it is imported, so this has to come first."""
    global _usual
    _usual = language


@contextmanager
def speaking(language: Catalogue) -> Iterator[None]:
    """On this thread only."""
    token = _spoken.set(language)
    try:
        yield
    finally:
        _spoken.reset(token)


class Text(str):
    """A string that remembers the call that wrote it."""

    recipe: partial[str]

    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        """Two labels that a catalogue translates alike stay two, or a table keyed by them would lose a row."""
        if isinstance(other, Text) and self._label and other._label and self._label != other._label:
            return False
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    @property
    def _label(self) -> str:
        """The English of a message without fields."""
        recipe = self.recipe
        return recipe.args[0] if recipe.func.__name__ == "tr" and not recipe.keywords else ""

    def __deepcopy__(self, _memo: object) -> "Text":
        return self

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)


def localised(value: Any) -> Any:
    """A `Text`, or a list or error that holds some, in the current language. Anything else stays as it is."""
    if isinstance(value, Text):
        return _text(value.recipe)
    if isinstance(value, Exception) and value.args and isinstance(value.args[0], Text):
        return localised(value.args[0])
    return [localised(each) for each in value] if isinstance(value, list | tuple) else value


def in_language(language: Catalogue, value: _Value) -> _Value:
    """A copy with each `Text` written again as a plain string, however deep in lists, tuples, dicts and dataclasses."""
    with speaking(language):
        rewritten: _Value = _rewritten(value)
    return rewritten


def in_english(value: _Value) -> _Value:
    """For what a project stores or a program reads."""
    return in_language(ENGLISH, value)


def _rewritten(value: Any) -> Any:
    if isinstance(value, str):
        return str(localised(value))
    if type(value) in (list, tuple):
        return type(value)(map(_rewritten, value))
    if isinstance(value, dict):
        return {_rewritten(key): _rewritten(each) for key, each in value.items()}
    if is_dataclass(value) and not isinstance(value, type):
        value = copy.copy(value)
        for field in fields(value):
            object.__setattr__(value, field.name, _rewritten(getattr(value, field.name)))
    return value


def _text(recipe: partial[str]) -> Text:
    named = {key: localised(each) for key, each in recipe.keywords.items()}
    text = Text(recipe.func(*map(localised, recipe.args), **named))
    text.recipe = recipe
    return text


def localisable(write: Callable[_Arguments, str]) -> Callable[_Arguments, str]:
    """Makes a function that writes text give a `Text`."""

    @wraps(write)
    def remembering(*arguments: _Arguments.args, **fields: _Arguments.kwargs) -> str:
        return _text(partial(write, *arguments, **fields))

    return remembering
