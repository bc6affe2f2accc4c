"""Following a rig’s result file in the window."""
