"""Asking Yahoo, and asking again after a failure that may pass."""

import time
from collections.abc import Callable
from typing import TypeVar

from fuzzyport_core.errors import DataSourceError
from fuzzyport_core.sources.yahoo.adapter import UnknownSymbol, Yahoo, yahoo

T = TypeVar("T")
#: The waits before the second and the third try.
RETRY_SECONDS = (1.0, 3.0)


def asked(question: Callable[[Yahoo], T], retry: bool = True) -> T:
    """Raises `UnknownSymbol` with no message, an `Outage`, or another `DataSourceError`."""
    for wait in RETRY_SECONDS if retry else ():
        try:
            return asked(question, retry=False)
        except UnknownSymbol:
            raise
        except DataSourceError:
            time.sleep(wait)
    with yahoo() as source:
        return question(source)
