"""Comparing models on one series, and series under one model."""
