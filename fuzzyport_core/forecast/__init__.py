"""What to expect of each asset."""
