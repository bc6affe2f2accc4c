"""One straight line: log10 N = a + b·log10 S + sigma·ε, with ε normal or smallest extreme value."""

from fatigue_core.models.basquin.model import Basquin

__all__ = ["Basquin"]
