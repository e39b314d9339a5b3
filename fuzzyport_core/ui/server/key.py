"""The key that unlocks the list of sessions, on a server with no login."""

import hashlib
import re
import secrets
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

from fuzzyport_core._storage import data_folder, is_private, write_atomically

PARAMETER = "key"
_COOKIE = "fuzzyport_key_"


def current() -> str:
    return _kept_in(data_folder() / "key")


def fits(given: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), current().encode())


def cookie_name() -> str:
    """A browser shares cookies among a host's ports, so each key has a name of its own."""
    return _COOKIE + hashlib.sha256(current().encode()).hexdigest()[:8]


def is_among(cookies: Mapping[str, str]) -> bool:
    return any(fits(value) for name, value in cookies.items() if name.startswith(_COOKIE))


@cache
def _kept_in(path: Path) -> str:
    """A key that others could have read or written is replaced."""
    with suppress(OSError, UnicodeError):
        if is_private(path) and re.fullmatch("[0-9a-f]{48}", kept := path.read_text().strip()):
            return kept
    fresh = secrets.token_hex(24)
    # Where nothing can be written, the key lasts until the server stops.
    with suppress(OSError):
        write_atomically(path, fresh)
    return fresh
