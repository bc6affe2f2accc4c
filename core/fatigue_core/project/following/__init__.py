"""Following a result file that a rig keeps writing: read it, match its rows to those seen before, and merge."""
