"""Life from the stress and the size of the defect: log10 N = a + b·log10 S + c·log10 d + sigma·ε, with d Gumbel."""

from fatigue_core.models.defects.model import DefectSize

__all__ = ["DefectSize"]
