"""Step one: find the tables that list positions, and the part that each column plays."""
