"""The specimen table."""
