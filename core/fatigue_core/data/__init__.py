"""Specimens, series, units, numbers and messages. This layer imports no other."""
