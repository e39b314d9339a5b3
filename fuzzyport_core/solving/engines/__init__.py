"""The two engines for a convex program. `chooser.py` picks between them."""
