"""Step three: what was paid for each tax lot, and when."""
