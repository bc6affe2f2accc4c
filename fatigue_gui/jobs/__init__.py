"""Fitting in the background."""
