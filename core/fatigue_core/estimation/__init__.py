"""The estimation engine, written once for all models."""
