"""Universe and Problem in, Solution out. Start reading at solve.py."""
