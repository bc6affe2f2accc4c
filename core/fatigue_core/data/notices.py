"""What the program has to tell its user: notices beside a result, errors in place of one."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    """Says what is wrong and what to do. Programs test `code`; the text may be reworded.

    `remedy_model` is the ID of a model that would mend it, which the window offers in one click.
    """

    code: str
    text: str
    warning: bool = True
    remedy_model: str = ""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy."""

    def __str__(self) -> str:
        """The message itself, so that it can still be written in another language."""
        return self.args[0] if self.args and isinstance(self.args[0], str) else super().__str__()


class CannotFit(InputError):
    """The series does not meet the model's needs. `notices` may hold the deeper cause."""

    def __init__(self, message: str, notices: Iterable[Notice] = ()) -> None:
        super().__init__(message)
        self.notices = tuple(notices)
