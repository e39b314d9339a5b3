"""What does more of this cost? Fronts, exchange rates, grids and scenarios."""
