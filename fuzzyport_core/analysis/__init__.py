"""Questions about a solved problem: its trade-offs, its record and its orders."""
