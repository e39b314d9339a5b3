"""Where the dashboard's files are, in a checkout and in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
APP_FOLDER = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
SHELL = _PACKAGE / "ui" / "shell" / "fuzzyport_shell.py"
