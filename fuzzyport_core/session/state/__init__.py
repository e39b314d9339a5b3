"""What a session holds while it is open: its settings, its rounds and its undo."""
