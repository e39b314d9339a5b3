"""Many independent solves: here, helped by idle workers, or on any joblib backend.

joblib's own default is not used, since all threads share its processes, and stopping one run kills
them under every other.
"""

import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import joblib

from fuzzyport_core._interrupts import check_interrupt
from fuzzyport_core._types import Progress
from fuzzyport_core._workers import POOL, Job

T = TypeVar("T")
#: A worker takes over a second to start, so shorter work uses only those that are warm.
WORTH_STARTING_SECONDS = 2.0
#: A backend gets this many jobs per core at a time. Between two rounds, the work can be stopped.
ROUND = 8

Jobs = Sequence[tuple[Any, ...]]


def each(task: Callable[..., T], jobs: Jobs, what: str, progress: Progress) -> list[T]:
    """`task(*job)` for every job, in order. It obeys a surrounding `joblib.parallel_config`."""

    def report(done: int) -> None:
        progress(done / len(jobs), f"{what} {min(done + 1, len(jobs))} of {len(jobs)}")

    report(0)
    return (_on_backend if backend_is_chosen() else _shared)(task, jobs, report)


def backend_is_chosen() -> bool:
    """The only place that looks inside joblib."""
    backend, cores = joblib.parallel.get_active_backend()
    return cores is not None or not isinstance(backend, joblib.parallel.LokyBackend)


def _on_backend(task: Callable[..., T], jobs: Jobs, report: Callable[[int], None]) -> list[T]:
    results, size = list[T](), ROUND * max(joblib.effective_n_jobs(None), 1)
    with joblib.Parallel() as run:
        for start in range(0, len(jobs), size):
            results += run(joblib.delayed(task)(*job) for job in jobs[start : start + size])
            report(len(results))
    return results


def _shared(task: Callable[..., T], jobs: Jobs, report: Callable[[int], None]) -> list[T]:
    """This thread works from the front, and hands ever smaller batches from the back to workers."""
    waiting, done = deque(range(len(jobs))), dict[int, T]()
    away, cores, seconds_each = dict[Job[list[T]], list[int]](), joblib.cpu_count(), 0.0
    try:
        while waiting or away:
            check_interrupt()
            worth_starting = len(waiting) * seconds_each > WORTH_STARTING_SECONDS
            while len(away) < cores - 1 and len(waiting) > 1:
                if (worker := POOL.take(start=worth_starting)) is None:
                    break
                batch = [waiting.pop() for _ in range(max(len(waiting) // (cores + 1), 1))]
                away[worker.submit(_all, task, [jobs[index] for index in batch])] = batch
            if waiting:
                index, started = waiting.popleft(), time.monotonic()
                done[index] = task(*jobs[index])
                seconds_each = time.monotonic() - started
            for job in [job for job in away if job.done or not waiting]:
                batch = away.pop(job)
                done.update(zip(batch, _collected(job, task, jobs, batch), strict=True))
            report(len(done))
    finally:
        for job in away:
            job.stop()
    return [done[index] for index in range(len(jobs))]


def _collected(job: Job[list[T]], task: Callable[..., T], jobs: Jobs, batch: list[int]) -> list[T]:
    """A batch that fails is done again here, so any error is raised where it can be seen."""
    with suppress(Exception):
        return job.result()
    return _all(task, [jobs[index] for index in batch])


def _all(task: Callable[..., T], jobs: Jobs) -> list[T]:
    results = []
    for job in jobs:
        check_interrupt()
        results.append(task(*job))
    return results
