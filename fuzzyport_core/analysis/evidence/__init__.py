"""Would it have worked? Hold-out checks, backtests and resamples."""
