"""SciPy's climbs to a local top."""
