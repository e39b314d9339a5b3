"""Histories in the investor's currency."""
