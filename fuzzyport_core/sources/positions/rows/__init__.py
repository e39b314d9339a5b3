"""Step two: read the rows as positions, cash and totals, in one currency."""
