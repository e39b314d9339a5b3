"""This session, and the others."""

from fuzzyport_core.ui.sessions.library_view import saved_sessions, this_session
from fuzzyport_core.ui.sessions.visitor import login_line

login_line()
this_session()
saved_sessions()
