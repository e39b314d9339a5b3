"""What does more of this cost? Fronts, exchange rates, sweeps and scenarios."""
