"""A few warm processes for work that must be endable, or that another core could take.

They are plain subprocesses on pipes. `multiprocessing` would run the caller's script again on
Windows and macOS, and its pools cannot end one job alone.
"""

import atexit
import math
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar, cast

import cloudpickle
import joblib

from fuzzyport_core._interrupts import check_interrupt

T = TypeVar("T")
MOST_WORKERS = 8
#: How long a job has to stop by itself, which keeps its worker warm, before that is killed.
GRACE_SECONDS = 0.3
POLL_SECONDS = 0.02
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class WorkerLost(Exception):
    """It crashed, or had to be ended at the deadline."""


def packed(value: object) -> bytes:
    return cast(bytes, cloudpickle.dumps(value))


def send(stream: IO[bytes], message: bytes) -> None:
    stream.write(len(message).to_bytes(8) + message)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes | None:
    """None once the other side has gone."""
    size = int.from_bytes(header := stream.read(8))
    message = stream.read(size)
    return message if len(header) == 8 and len(message) == size else None


class Worker:
    def __init__(self, pool: "Pool") -> None:
        self._pool, self._answers = pool, queue.Queue[bytes | None]()
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "fuzzyport_core._worker_main"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        threading.Thread(target=self._listen, daemon=True).start()

    def run(self, task: Callable[..., T], *arguments: Any, deadline: float = math.inf) -> T:
        """Afterwards the worker goes back to its pool, however this ends."""
        try:
            self._send(packed((task, arguments)))
            answer = self._awaited(deadline)
        except BaseException:
            threading.Thread(target=self._recall, daemon=True).start()
            raise
        if answer is None:
            raise WorkerLost
        self._pool.release(self)
        succeeded, result = pickle.loads(answer)
        if not succeeded:
            raise result
        return cast(T, result)

    def _awaited(self, deadline: float) -> bytes | None:
        while time.monotonic() < deadline:
            check_interrupt()
            with suppress(queue.Empty):
                return self._answers.get(timeout=POLL_SECONDS)
        raise WorkerLost

    def _recall(self) -> None:
        self._send(b"")
        try:
            if self._answers.get(timeout=GRACE_SECONDS) is not None:
                self._pool.release(self)
        except queue.Empty:
            self.process.kill()

    def _send(self, message: bytes) -> None:
        assert self.process.stdin
        with suppress(OSError, ValueError):
            send(self.process.stdin, message)

    def _listen(self) -> None:
        assert self.process.stdout and self.process.stdin
        started = receive(self.process.stdout) == b""
        if started:
            self._pool.release(self)
            while (answer := receive(self.process.stdout)) is not None:
                self._answers.put(answer)
        self.process.kill()
        self.process.wait()
        self._pool.forget(self, started)
        self._answers.put(None)
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                pipe.close()


class Pool:
    def __init__(self, size: int) -> None:
        #: 0 where processes cannot be started, and in a worker. All work then stays in this one.
        self.size = size
        self.workers, self._idle, self._known = set[Worker](), list[Worker](), set[Worker]()
        self._lock = threading.Lock()

    def take(self, start: bool = True) -> Worker | None:
        """An idle worker. If there is none, one may be started for a later call."""
        with self._lock:
            if self._idle:
                return self._idle.pop()
            if start and len(self.workers) < self.size and self.workers <= self._known:
                try:
                    self.workers.add(Worker(self))
                except OSError:
                    self.size = len(self.workers)
        return None

    def wait_for(self, deadline: float) -> Worker | None:
        while (worker := self.take()) is None and self.size and time.monotonic() < deadline:
            check_interrupt()
            time.sleep(POLL_SECONDS)
        return worker

    def release(self, worker: Worker) -> None:
        with self._lock:
            self._known.add(worker)
            if worker in self.workers:
                self._idle.append(worker)

    def forget(self, worker: Worker, started: bool) -> None:
        with self._lock:
            self.workers.discard(worker)
            self._known.discard(worker)
            self._idle = [each for each in self._idle if each is not worker]
            self.size = self.size if started else len(self.workers)

    def end(self) -> None:
        for worker in list(self.workers):
            worker.process.kill()


POOL = Pool(min(max(joblib.cpu_count(), 2), MOST_WORKERS))
atexit.register(POOL.end)
