"""Many independent solves, through joblib, so that any of its backends can take them."""

import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from itertools import islice
from typing import Any, TypeVar

import joblib
from joblib.externals.loky import ProcessPoolExecutor

from fuzzyport_core._types import Progress

T = TypeVar("T")
#: Worker processes take seconds to start, so shorter work stays in this one.
WORTH_WORKERS_SECONDS = 8.0
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

Jobs = Sequence[tuple[Any, ...]]


def each(task: Callable[..., T], jobs: Jobs, what: str, progress: Progress) -> list[T]:
    """`task(*job)` for every job, in order. It obeys a surrounding `joblib.parallel_config`."""
    progress(0.0, f"{what} 1 of {len(jobs)}")
    started = time.monotonic()
    results = [task(*jobs[0])]
    slow = (time.monotonic() - started) * len(jobs) > WORTH_WORKERS_SECONDS
    configured = joblib.parallel.get_active_backend()[1] is not None
    spread = _in_own_workers if slow and not configured and joblib.cpu_count() > 1 else _by_joblib
    # Closing the generator cancels what is left, which is how a raising `progress` stops the work.
    with closing(spread(task, jobs[1:])) as finished:
        for result in finished:
            results.append(result)
            progress(len(results) / len(jobs), f"{what} {len(results)} of {len(jobs)}")
    return results


def _by_joblib(task: Callable[..., T], jobs: Jobs) -> Generator[T, None, None]:
    yield from joblib.Parallel(return_as="generator")(joblib.delayed(task)(*job) for job in jobs)


def _in_own_workers(task: Callable[..., T], jobs: Jobs) -> Generator[T, None, None]:
    """joblib has one pool per process, so that one visitor's Stop would end another's run."""
    workers = min(joblib.cpu_count(), max(len(jobs), 1))
    pool = ProcessPoolExecutor(workers, env=_ONE_THREAD)
    try:
        # Only as many as the pool takes at once: a backlog trips it up when it is stopped.
        submitted = (pool.submit(task, *job) for job in jobs)
        running = deque(islice(submitted, 2 * workers))
        while running:
            yield running.popleft().result()
            running.extend(islice(submitted, 1))
    finally:
        pool.shutdown(wait=False, kill_workers=True)
