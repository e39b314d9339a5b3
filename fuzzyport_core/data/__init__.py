"""Files, tickers and bundled examples, turned into a Universe."""
