"""Many independent solves, through joblib, so that any of its backends can take them."""

import time
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import Any, TypeVar

import joblib

from fuzzyport_core._types import Progress

T = TypeVar("T")
#: Worker processes take seconds to start, so shorter work stays in this one.
WORTH_WORKERS_SECONDS = 8.0


def each(
    task: Callable[..., T], jobs: Sequence[tuple[Any, ...]], what: str, progress: Progress
) -> list[T]:
    """`task(*job)` for every job, in order. It obeys a surrounding `joblib.parallel_config`."""
    progress(0.0, f"{what} 1 of {len(jobs)}")
    started = time.monotonic()
    results = [task(*jobs[0])]
    slow = (time.monotonic() - started) * len(jobs) > WORTH_WORKERS_SECONDS
    configured = joblib.parallel.get_active_backend()[1] is not None
    workers = joblib.Parallel(n_jobs=-1 if slow and not configured else None, return_as="generator")
    # Closing the generator cancels what is left, which is how a raising `progress` stops the work.
    with closing(workers(joblib.delayed(task)(*job) for job in jobs[1:])) as finished:
        for result in finished:
            results.append(result)
            progress(len(results) / len(jobs), f"{what} {len(results)} of {len(jobs)}")
    return results
