"""SciPy's local solves, with analytic gradients."""
