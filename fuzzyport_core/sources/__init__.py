"""Files, tickers and bundled examples, as given, and how each becomes data."""
