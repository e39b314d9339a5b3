"""SciPy's climbs to a local optimum, along gradients."""
