"""A worker process. It runs the jobs on its standard input, and ends when that closes."""

import importlib
import os
import pickle
import queue
import signal
import sys
import threading
from typing import BinaryIO

from fuzzyport_core import _workers
from fuzzyport_core._interrupts import Cancelled, interruptible

IDLE_SECONDS = 600


def _listen(jobs: queue.Queue[tuple[bytes, threading.Event]], inward: BinaryIO) -> None:
    """An empty message stops the job under way."""
    stop = threading.Event()
    while (message := _workers.receive(inward)) is not None:
        if message:
            jobs.put((message, stop := threading.Event()))
        else:
            stop.set()
    # The parent has gone, and a solver may be in the middle of anything.
    os._exit(0)


def _answer(job: bytes, stop: threading.Event) -> tuple[bool, object]:
    def check() -> None:
        if stop.is_set():
            raise Cancelled

    try:
        task, arguments = pickle.loads(job)
        with interruptible(check):
            return True, task(*arguments)
    except (Exception, Cancelled) as error:
        return False, error


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Whatever a solver prints must not get among the answers.
    outward = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    _workers.POOL.size = 0
    # On Windows, loading a compiled library can hang while another thread reads standard input.
    importlib.import_module("fuzzyport_core.analysis.backtest")
    jobs: queue.Queue[tuple[bytes, threading.Event]] = queue.Queue()
    threading.Thread(target=_listen, args=(jobs, sys.stdin.buffer), daemon=True).start()
    try:
        _workers.send(outward, b"")
        while True:
            _workers.send(outward, _workers.packed(_answer(*jobs.get(timeout=IDLE_SECONDS))))
    except (queue.Empty, OSError):
        os._exit(0)


if __name__ == "__main__":
    main()
