"""What the investor said, and the pure functions that derive a problem and a plan from it."""
