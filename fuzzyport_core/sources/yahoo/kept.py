"""Replies that change slowly, kept on disk."""

import contextlib
import hashlib
import json
from collections.abc import Callable
from typing import Any

from fuzzyport_core._storage import age_in_hours, cache_folder, write_atomically
from fuzzyport_core.errors import DataSourceError
from fuzzyport_core.sources.yahoo.client import CACHE_HOURS, KEEP_DAYS


def kept(topic: str, symbol: str, ask: Callable[[], Any] | None) -> Any:
    """A fresh copy, else Yahoo's answer, else an older copy. Without `ask`, that may be None."""
    path = cache_folder() / topic / f"{hashlib.sha256(symbol.encode()).hexdigest()[:32]}.json"
    copy = None
    with contextlib.suppress(OSError, ValueError):
        if (age := age_in_hours(path)) > 24 * KEEP_DAYS:
            path.unlink()
        elif (copy := json.loads(path.read_text(encoding="utf-8"))) and age < CACHE_HOURS:
            return copy
    if ask is None:
        return copy
    try:
        answer = ask()
    except DataSourceError:
        if copy:
            return copy
        raise
    with contextlib.suppress(OSError):
        write_atomically(path, json.dumps(answer))
    return answer
