"""A bounded cache that threads can share."""

from collections.abc import Callable, Hashable
from dataclasses import field
from threading import Lock
from typing import Any, TypeVar, cast

from cachetools import LRUCache

T = TypeVar("T")


class Memo:
    """Remembers the most recently used results. It travels to other processes empty."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._results: LRUCache[Hashable, Any] = LRUCache(size)
        self._lock = Lock()

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        with self._lock:
            if key in self._results:
                return cast(T, self._results[key])
        # Computed outside the lock, so that one visitor's slow solve never holds up another's.
        result = compute()
        with self._lock:
            return cast(T, self._results.setdefault(key, result))

    def put(self, key: Hashable, result: object) -> None:
        with self._lock:
            self._results[key] = result

    def drop(self, key: Hashable) -> None:
        with self._lock:
            self._results.pop(key, None)

    def __contains__(self, key: Hashable) -> bool:
        with self._lock:
            return key in self._results

    def __len__(self) -> int:
        return len(self._results)

    def __reduce__(self) -> tuple[type["Memo"], tuple[int]]:
        return Memo, (self._size,)


def memo_field(size: int = 1) -> Memo:
    """The cache beside a frozen dataclass. A copy made by `replace` starts with an empty one.

    Slow work belongs here. Python 3.11's `cached_property` holds one lock for all instances, so one
    visitor's work would block every other's.
    """
    return field(default_factory=lambda: Memo(size), init=False, repr=False, compare=False)
