"""A step of a solve in a worker, which is ended if the step overruns."""

from collections.abc import Callable
from typing import TypeVar

from fuzzyport_core._workers import GRACE_SECONDS, Worker, WorkerLost
from fuzzyport_core.solving.formulation.context import Context

T = TypeVar("T")


def in_worker(
    worker: Worker | None, context: Context, task: Callable[..., T], *given: object
) -> T | None:
    """`task(*given, context)`. None without a worker, or if it crashed or was ended."""
    if worker is None:
        return None
    try:
        deadline = min(context.deadline + 2 * GRACE_SECONDS, context.cutoff)
        return worker.run(task, *given, context, deadline=deadline)
    except WorkerLost:
        return None
