"""Harder programs as a series of the engines' solves. `optimise.py` takes any program."""
