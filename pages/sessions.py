"""This session, and the others."""

from fuzzyport_core.ui.sessions.library_view import saved_sessions, this_session

this_session()
saved_sessions()
