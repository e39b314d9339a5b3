"""Convex programs, with a proof."""
