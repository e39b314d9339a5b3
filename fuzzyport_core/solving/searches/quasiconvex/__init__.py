"""Curved satisfactions and ratios, as a series of simpler programs."""
