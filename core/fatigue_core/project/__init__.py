"""The document that a user saves: its contents, its changes and its file."""
