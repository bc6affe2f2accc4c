"""Specimen tables as text: reading and writing."""
