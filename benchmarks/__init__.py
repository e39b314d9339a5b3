"""FuzzyPort timed beside its peers, in one run, on the same data, with the answers compared."""
