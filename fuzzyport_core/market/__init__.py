"""The assets and their history: a Dataset as loaded, and the Universe chosen from it."""
