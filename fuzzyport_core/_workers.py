"""A few warm processes for work that must be endable, or that another core could take.

loky starts them without running the caller's script again, and ties each answer to its job. A
crash or a kill breaks a whole executor, so each worker has one of its own. What loky lacks is added
here: a polite stop, which keeps the worker warm, and an end with the parent.
"""

import importlib
import itertools
import math
import multiprocessing
import os
import pickle
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from typing import Any, Generic, TypeVar, cast

import cloudpickle
import loky

from fuzzyport_core._interrupts import Cancelled, check_interrupt, interruptible

T = TypeVar("T")
MOST_WORKERS = 8
MOST_FAILED_STARTS = 3
#: How long a job has to stop by itself before its worker is killed.
GRACE_SECONDS = 0.3
IDLE_SECONDS = 600
#: An answer ends a wait at once. A page's Stop shows only on asking, so a wait asks this often.
ASK_SECONDS = 0.1
_ENVIRONMENT = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "PYTHONSAFEPATH"), "1"
)
#: In a worker, the number of the last job that it was told to stop.
_stopped = -1
_preloaded = list[str]()


def preload(module: str) -> None:
    """Workers import this module as they start, so that a job's time is not spent on it."""
    _preloaded.append(module)


class WorkerLost(Exception):
    """It crashed, or had to be ended at the deadline."""


class Job(Generic[T]):
    def __init__(self, worker: "Worker", number: int, future: Future[T]) -> None:
        self._worker, self._number, self._future = worker, number, future

    @property
    def done(self) -> bool:
        return self._future.done()

    def result(self, deadline: float = math.inf) -> T:
        """The job is stopped if this raises."""
        try:
            while not wait([self._future], _next_wait(deadline)).done:
                check_interrupt()
                if time.monotonic() >= deadline:
                    raise WorkerLost
            return self._future.result()
        except BrokenExecutor:
            raise WorkerLost from None
        finally:
            self.stop()

    def stop(self) -> None:
        if not self.done:
            self._worker.ask_to_stop(self._number)
            threading.Thread(target=self._insist, daemon=True).start()

    def _insist(self) -> None:
        if not wait([self._future], GRACE_SECONDS).done:
            self._worker.end()


class Worker:
    def __init__(self, pool: "Pool") -> None:
        self._pool, self._numbers = pool, itertools.count()
        heard, self.line = multiprocessing.Pipe(duplex=False)
        self._executor = loky.ProcessPoolExecutor(
            1,
            timeout=IDLE_SECONDS,
            initializer=_prepare,
            initargs=(heard, _preloaded),
            env=_ENVIRONMENT,
        )
        self.queue = self._executor._call_queue  # noqa: SLF001

    def submit(self, task: Callable[..., T], *arguments: Any) -> Job[T]:
        """Afterwards the worker goes back to its pool, however the job ends."""
        number, future = next(self._numbers), Future[T]()
        try:
            # Packed now, since the caller may go on to change what it passed.
            packed = cloudpickle.dumps((task, arguments))
            with _without_ctrl_c():
                future = self._executor.submit(_perform, number, packed)
        except (OSError, RuntimeError) as error:
            future.set_exception(BrokenExecutor(error))
        except Exception as error:
            future.set_exception(error)
        except BaseException:
            self._pool.release(self)
            raise
        future.add_done_callback(lambda _: self._pool.hear(self, future, first=number == 0))
        return Job(self, number, future)

    def run(self, task: Callable[..., T], *arguments: Any, deadline: float = math.inf) -> T:
        return self.submit(task, *arguments).result(deadline)

    def ask_to_stop(self, number: int) -> None:
        with suppress(OSError):
            self.line.send(number)

    def end(self) -> None:
        self._pool.forget(self)
        self._executor.shutdown(wait=False, kill_workers=True)


class Pool:
    def __init__(self, size: int) -> None:
        self._size, self._changed = size, threading.Condition()
        self.workers, self._idle = set[Worker](), list[Worker]()
        self._starting: Worker | None = None
        self._failed_starts = 0
        # A queue's last owner frees its semaphores. If that is its own daemon thread, the
        # interpreter may exit halfway through, so the queues of ended workers are held for a while.
        self._ended_queues = deque[object](maxlen=2 * MOST_WORKERS)

    @property
    def size(self) -> int:
        """0 where processes cannot start, and in anyone's worker. All work then stays here."""
        return 0 if multiprocessing.parent_process() else self._size

    def take(self, start: bool = True) -> Worker | None:
        """An idle worker. If there is none, one may be started for a later call."""
        with self._changed:
            if self._idle:
                return self._idle.pop()
            if start and len(self.workers) < self.size and self._starting not in self.workers:
                self._start()
        return None

    def wait_for(self, deadline: float) -> Worker | None:
        while self.size and time.monotonic() < deadline:
            check_interrupt()
            with self._changed:
                if worker := self.take():
                    return worker
                self._changed.wait(_next_wait(deadline))
        return self.take(start=False)

    def release(self, worker: Worker) -> None:
        with self._changed:
            if worker in self.workers:
                self._idle.append(worker)
            self._changed.notify_all()

    def forget(self, worker: Worker) -> None:
        with self._changed:
            if worker in self.workers:
                self.workers.remove(worker)
                self._ended_queues.append(worker.queue)
            self._idle = [each for each in self._idle if each is not worker]
            self._changed.notify_all()

    def hear(self, worker: Worker, ended: Future[Any], first: bool) -> None:
        with self._changed:
            lost = isinstance(ended.exception(), BrokenExecutor)
            (self.forget if lost else self.release)(worker)
            if first:
                self._starting = None
                self._failed_starts = self._failed_starts + 1 if lost else 0
                if self._failed_starts >= MOST_FAILED_STARTS:
                    self._size = min(self._size, len(self.workers))

    def end(self) -> None:
        """For good, since a daemon thread might otherwise start another as the program exits."""
        with self._changed:
            self._size = 0
        for worker in list(self.workers):
            worker.end()

    def disown(self) -> None:
        """In a fork, whose copies of the workers are still its parent's."""
        for worker in self.workers:
            worker.line.close()
        # Collecting one would reach for its executor's pipes.
        self._parents = self.workers
        self._size, self._changed, self.workers, self._idle = 0, threading.Condition(), set(), []

    def _start(self) -> None:
        try:
            self._starting = worker = Worker(self)
            with _without_ctrl_c():
                self.workers.add(worker)
                worker.submit(int)
        except (OSError, NotImplementedError):
            self._size = len(self.workers)
        _before_threads_are_joined(self.end)


def _next_wait(deadline: float) -> float:
    return min(ASK_SECONDS, max(deadline - time.monotonic(), 0))


@contextmanager
def _without_ctrl_c() -> Iterator[None]:
    """A terminal sends it to the workers too. One that is started here inherits the mask."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    # Its own first start lifts the mask.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _before_threads_are_joined(end: Callable[[], None]) -> None:
    """`atexit` is too late: by then loky has waited for every job, through this same hook."""
    with suppress(RuntimeError):
        cast(Any, threading)._register_atexit(end)  # noqa: SLF001


def _prepare(line: Connection, modules: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Whatever a solver prints must not get into the parent's output.
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    for module in modules:
        importlib.import_module(module)
    threading.Thread(target=_listen, args=(line,), daemon=True).start()


def _listen(line: Connection) -> None:
    global _stopped
    with suppress(EOFError, OSError):
        while True:
            _stopped = line.recv()
    # The parent has gone, and a solver may be in the middle of anything.
    os._exit(0)


def _perform(number: int, packed: bytes) -> object:
    def check() -> None:
        if _stopped == number:
            raise Cancelled

    task, arguments = pickle.loads(packed)
    with interruptible(check):
        return task(*arguments)


POOL = Pool(min(max(loky.cpu_count(), 2), MOST_WORKERS))
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=POOL.disown)
