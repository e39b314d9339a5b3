"""An investor's session: its settings, its rounds, and what leaves it as a file."""
