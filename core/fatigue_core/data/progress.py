"""How long work tells of its progress, and is cancelled."""

from collections.abc import Callable

# Called between steps with the share of the work done, where known. It raises to cancel the work.
Checkpoint = Callable[[float | None], None]


def no_checkpoint(_done: float | None) -> None:
    """The checkpoint of a fit that nobody watches."""


def without_progress(checkpoint: Checkpoint) -> Checkpoint:
    """For one of many fits: it can be cancelled, but its own progress says nothing about the whole."""
    return lambda _done: checkpoint(None)
