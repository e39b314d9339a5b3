"""Step four: assemble the rows and the cash into accounts."""
