"""What every page uses: the session, controls bound to it, and safe text."""
