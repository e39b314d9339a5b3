"""One BLAS thread while solving.

NumPy and SciPy each bring a pool of threads, and on small matrices the two fight over the cores:
ten times slower, as measured on two. One thread also makes sums independent of the core count.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from threading import Lock

from threadpoolctl import ThreadpoolController


class _Limit:
    """The setting is global, so the first solve makes it, and the last to end undoes it."""

    def __init__(self) -> None:
        self._lock, self._solves, self._undo = Lock(), 0, ExitStack()

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._solves:
                self._undo.enter_context(_pools().limit(limits=1, user_api="blas"))
            self._solves += 1
        try:
            yield
        finally:
            with self._lock:
                self._solves -= 1
                if not self._solves:
                    self._undo.close()


@cache
def _pools() -> ThreadpoolController:
    return ThreadpoolController()


single_threaded = _Limit()
