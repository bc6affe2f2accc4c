"""Fracture photographs: reading them, showing them and measuring on them."""
