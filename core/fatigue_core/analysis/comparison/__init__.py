"""Comparing models on one series, and two series under one model."""
