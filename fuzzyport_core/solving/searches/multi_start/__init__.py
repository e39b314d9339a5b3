"""Programs that are not convex, from many starts."""
