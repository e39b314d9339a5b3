"""Many independent solves: here, helped by idle workers, or on any joblib backend."""

import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from typing import Any, Generic, TypeVar

import joblib

from fuzzyport_core._interrupts import Cancelled, check_interrupt, interruptible
from fuzzyport_core._types import Progress
from fuzzyport_core._workers import POLL_SECONDS, POOL

T = TypeVar("T")
#: A worker takes over a second to start, so shorter work uses only those that are warm.
WORTH_STARTING_SECONDS = 2.0
#: Jobs travel in batches of about this much work.
BATCH_SECONDS = 0.12

Jobs = Sequence[tuple[Any, ...]]


def each(task: Callable[..., T], jobs: Jobs, what: str, progress: Progress) -> list[T]:
    """`task(*job)` for every job, in order. It obeys a surrounding `joblib.parallel_config`."""

    def report(done: int) -> None:
        progress(done / len(jobs), f"{what} {max(done, 1)} of {len(jobs)}")

    report(0)
    backend, cores = joblib.parallel.get_active_backend()
    if cores is None and isinstance(backend, joblib.parallel.LokyBackend):
        return _Shared(task, jobs).results(report)
    results: list[T] = []
    calls = (joblib.delayed(task)(*job) for job in jobs)
    # Closing the generator cancels what is left, which is how a raising `progress` stops the work.
    with closing(joblib.Parallel(return_as="generator")(calls)) as finished:
        for result in finished:
            results.append(result)
            report(len(results))
    return results


class _Shared(Generic[T]):
    """This thread works from the front of the jobs, and a helper per spare core from the back."""

    def __init__(self, task: Callable[..., T], jobs: Jobs) -> None:
        self._task, self._jobs = task, jobs
        self._waiting, self._done = deque(range(len(jobs))), dict[int, T]()
        self._ended, self._pace = threading.Event(), 0.0

    def results(self, report: Callable[[int], None]) -> list[T]:
        started, own = time.monotonic(), 0
        try:
            while len(self._done) < len(self._jobs):
                check_interrupt()
                if not (taken := self._take(1, self._waiting.popleft)):
                    time.sleep(POLL_SECONDS / 4)
                    continue
                self._done[taken[0]] = self._task(*self._jobs[taken[0]])
                own += 1
                self._pace = (time.monotonic() - started) / own
                if own > 1:
                    report(len(self._done))
                for _ in range(min(joblib.cpu_count() - 1, POOL.size) * (own == 1)):
                    threading.Thread(target=self._help, daemon=True).start()
        finally:
            self._ended.set()
        return [self._done[index] for index in range(len(self._jobs))]

    def _take(self, count: int, pop: Callable[[], int]) -> list[int]:
        taken: list[int] = []
        with suppress(IndexError):
            while len(taken) < count:
                taken.append(pop())
        return taken

    def _help(self) -> None:
        while (
            not self._ended.is_set()
            and (left := len(self._waiting) * self._pace) > BATCH_SECONDS / 2
        ):
            if (worker := POOL.take(start=left > WORTH_STARTING_SECONDS)) is None:
                time.sleep(POLL_SECONDS)
                continue
            size = max(int(min(BATCH_SECONDS, left / 3) / self._pace), 1)
            batch = self._take(size, self._waiting.pop)
            try:
                with interruptible(self._check):
                    found = worker.run(_all, self._task, [self._jobs[index] for index in batch])
            except (Exception, Cancelled):
                # The caller does them again, so any error is raised where it can be seen.
                self._waiting.extend(batch)
                return
            self._done.update(zip(batch, found, strict=True))

    def _check(self) -> None:
        if self._ended.is_set():
            raise Cancelled


def _all(task: Callable[..., T], jobs: Jobs) -> list[T]:
    results = []
    for job in jobs:
        check_interrupt()
        results.append(task(*job))
    return results
