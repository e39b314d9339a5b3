"""Saving sessions, and finding them again."""
