"""A bounded cache that threads can share."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, Generic, TypeVar, cast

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


class slow_property(Generic[T]):
    """A `cached_property` for slow work.

    Python 3.11's holds one lock for all instances, so one visitor's solve would block every other.
    """

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute

    def __get__(self, instance: object, owner: type | None = None) -> T:
        if instance is None:
            raise AttributeError(self._compute.__name__)
        return cast(T, vars(instance).setdefault(self._compute.__name__, self._compute(instance)))
