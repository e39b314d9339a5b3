"""Stocks, bonds and cash: what kind of thing each asset is."""
