"""Asking Yahoo, and asking again after a failure that may pass. Any wait can be stopped."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from fuzzyport_core._interrupts import check_interrupt
from fuzzyport_core.errors import DataSourceError
from fuzzyport_core.sources.yahoo.adapter import UnknownSymbol, Yahoo, hang_up, yahoo

T = TypeVar("T")
#: The waits before the second and the third try.
RETRY_SECONDS = (1.0, 3.0)
THREAD = "Yahoo"
_CHECK_SECONDS = 0.1


def asked(question: Callable[[Yahoo], T], retry: bool = True) -> T:
    """Raises `UnknownSymbol` with no message, an `Outage`, or another `DataSourceError`."""
    for seconds in RETRY_SECONDS if retry else ():
        try:
            return _answer(question)
        except UnknownSymbol:
            raise
        except DataSourceError:
            for _ in range(round(seconds / _CHECK_SECONDS)):
                check_interrupt()
                time.sleep(_CHECK_SECONDS)
    return _answer(question)


def _answer(question: Callable[[Yahoo], T]) -> T:
    """A request cannot be broken off, so it has a thread, which is left to time out if need be."""
    answer: Future[T] = Future()

    def ask() -> None:
        try:
            with yahoo() as source:
                found = question(source)
        except BaseException as error:
            answer.set_exception(error)
        else:
            answer.set_result(found)

    threading.Thread(target=ask, name=THREAD, daemon=True).start()
    try:
        while not wait([answer], _CHECK_SECONDS).done:
            check_interrupt()
    except BaseException:
        hang_up()
        raise
    return answer.result()
