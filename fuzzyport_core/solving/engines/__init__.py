"""What answers a program. `optimise.py` picks among them."""
