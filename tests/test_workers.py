"""Work in other processes: it can be ended, it is bounded, and its failure costs only itself."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

from fuzzyport_core import InputError, _workers
from fuzzyport_core._interrupts import Cancelled, check_interrupt, interruptible
from fuzzyport_core._workers import Pool, WorkerLost
from fuzzyport_core.analysis import parallel
from tests.support import ROOT

PATIENCE = 120


@pytest.fixture(scope="module")
def pool():
    yield (own := Pool(1))
    own.end()


def worker_of(pool):
    return pool.wait_for(time.monotonic() + PATIENCE)


def refuse():
    raise InputError("No.")


def until_stopped():
    while True:
        check_interrupt()
        time.sleep(0.001)


def test_a_worker_stays_warm_through_answers_errors_prints_and_a_polite_stop(pool, monkeypatch):
    monkeypatch.setattr(_workers, "GRACE_SECONDS", PATIENCE)
    first = worker_of(pool).run(os.getpid)
    assert worker_of(pool).run(os.write, 1, b"noise") == 5
    with pytest.raises(InputError, match="No"):
        worker_of(pool).run(refuse)

    def stop():
        raise Cancelled

    busy = worker_of(pool)
    assert pool.take() is None and len(pool.workers) == 1
    with pytest.raises(Cancelled), interruptible(stop):
        busy.run(until_stopped)
    assert worker_of(pool).run(os.getpid) == first != os.getpid()


@pytest.mark.parametrize(("task", "seconds"), [((os._exit, 1), PATIENCE), ((time.sleep, 600), 0.1)])
def test_a_crash_or_an_overrun_costs_one_worker(pool, task, seconds):
    lost = worker_of(pool)
    with pytest.raises(WorkerLost):
        lost.run(*task, deadline=time.monotonic() + seconds)
    lost.process.wait(PATIENCE)
    assert worker_of(pool).run(abs, -2) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="reads a process's state from /proc")
def test_workers_die_with_a_parent_that_is_killed():
    script = (
        "import time; from fuzzyport_core._workers import POOL\n"
        "worker = POOL.wait_for(float('inf')); print(worker.process.pid, flush=True)\n"
        "worker.run(time.sleep, 600)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=ROOT, stdout=subprocess.PIPE
    ) as parent:
        status = Path("/proc", parent.stdout.readline().decode().strip(), "status")
        assert "zombie" not in status.read_text()
        parent.kill()
    with suppress(FileNotFoundError, ProcessLookupError):
        deadline = time.monotonic() + PATIENCE
        while "zombie" not in status.read_text():
            assert time.monotonic() < deadline
            time.sleep(0.05)


def test_where_no_process_can_start_the_work_stays_here(monkeypatch):
    monkeypatch.setattr(sys, "executable", "no such python")
    broken = Pool(2)
    assert broken.wait_for(time.monotonic() + PATIENCE) is None and broken.size == 0


def slow_square(number):
    time.sleep(0.02)
    return number**2, os.getpid()


def test_jobs_are_shared_in_order_and_stopping_one_run_leaves_another_alone(pool, monkeypatch):
    pool.release(worker_of(pool))
    monkeypatch.setattr(parallel, "POOL", pool)
    monkeypatch.setattr("joblib.cpu_count", lambda: 2)
    jobs, stopped = [(number,) for number in range(60)], threading.Event()

    def waiting(share, _):
        assert not share or stopped.wait(PATIENCE)

    def stop(share, _):
        if share:
            raise KeyboardInterrupt

    with ThreadPoolExecutor() as visitors:
        other = visitors.submit(parallel.each, slow_square, jobs, "job", waiting)
        with pytest.raises(KeyboardInterrupt):
            parallel.each(slow_square, jobs, "job", stop)
        stopped.set()
        squares, places = zip(*other.result(), strict=True)
    assert list(squares) == [number**2 for number in range(60)] and len(set(places)) > 1
