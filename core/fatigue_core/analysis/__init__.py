"""What is done with a model, written once for all: fits, bounds, diagnostics, comparisons and advice."""
