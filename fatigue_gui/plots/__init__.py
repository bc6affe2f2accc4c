"""Drawing figures with pyqtgraph."""
