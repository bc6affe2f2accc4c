"""Fracture photographs in a project: their edits, their entries in its file, and their originals."""
