"""How long work learns that it is no longer wanted."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_CHECK: ContextVar[Callable[[], None] | None] = ContextVar("check", default=None)


class Cancelled(BaseException):
    """Not an `Exception`, so that nothing on the way takes it for a solver's failure."""


@contextmanager
def interruptible(check: Callable[[], None]) -> Iterator[None]:
    """Within this, long work calls `check` often. It raises to end that work."""
    token = _CHECK.set(check)
    try:
        yield
    finally:
        _CHECK.reset(token)


def check_interrupt() -> None:
    if check := _CHECK.get():
        check()
