"""What the investor asks for, and what they get."""
