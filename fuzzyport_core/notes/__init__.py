"""Notes are facts. `note.py` has the type, and the other modules word them, by topic."""

from fuzzyport_core.notes.note import Note, Noted, Severity, as_note, for_page, gravest_first

__all__ = ["Note", "Noted", "Severity", "as_note", "for_page", "gravest_first"]
