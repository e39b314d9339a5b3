"""The investor's money over the years: what they wish for, and what may come of it."""
