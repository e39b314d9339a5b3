"""The report that the investor takes home."""
