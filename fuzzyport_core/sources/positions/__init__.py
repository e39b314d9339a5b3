"""Reading a broker's list of positions, from its structure and not from who wrote it.

`read.py` runs the steps: `tables/`, `rows/`, `costs/` and `accounts/`. What the file does not
settle is raised as a `Doubt`.
"""
