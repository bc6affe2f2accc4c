"""Confidence bounds and intervals, for any model."""
