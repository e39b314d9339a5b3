"""CVXPY's cones, solved by Clarabel."""
