"""Work in other processes: it can be ended, it is bounded, and its failure costs only itself."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import joblib
import psutil
import pytest

from fuzzyport_core import InputError, _workers
from fuzzyport_core._interrupts import Cancelled, check_interrupt, interruptible
from fuzzyport_core._workers import Pool, WorkerLost
from fuzzyport_core.analysis.evidence import parallel
from tests.support import PATIENCE, ROOT

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and process groups")


@pytest.fixture(scope="module")
def pool():
    yield (own := Pool(1))
    own.end()


def worker_of(pool):
    return pool.wait_for(time.monotonic() + PATIENCE)


def has_ended(process):
    deadline = time.monotonic() + PATIENCE
    with suppress(psutil.NoSuchProcess):
        while process.status() != psutil.STATUS_ZOMBIE:
            if time.monotonic() > deadline:
                return False
            time.sleep(0.05)
    return True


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
    lost = psutil.Process(worker_of(pool).run(os.getpid))
    with pytest.raises(WorkerLost):
        worker_of(pool).run(*task, deadline=time.monotonic() + seconds)
    assert worker_of(pool).run(abs, -2) == 2
    assert has_ended(lost)


def script(text, **options):
    start = "import os, signal, time\nfrom fuzzyport_core._workers import POOL\n"
    start += "worker = lambda: POOL.wait_for(float('inf'))\n"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", start + text], cwd=ROOT, **pipes, **options)


@pytest.mark.parametrize("killed", [True, False])
def test_a_busy_worker_ends_with_its_parent_and_does_not_hold_it_up(killed):
    busy = "pid = worker().run(os.getpid); worker().submit(time.sleep, 600)\n"
    with script(busy + "print(pid, flush=True); input()", stdin=subprocess.PIPE) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        if killed:
            parent.kill()
        else:
            assert parent.communicate("\n", PATIENCE) == ("", "")
    assert has_ended(worker)


@posix
def test_a_script_that_ends_on_a_busy_machine_leaks_no_semaphore():
    """The queue's daemon thread is held up twice, as a scheduler may do."""
    held_up = """
import atexit, threading
from loky.backend import queues, resource_tracker
feed, unregister = queues.Queue._feed, resource_tracker.unregister
exiting, fed = threading.Event(), threading.Event()
def feed_late(*arguments):
    feed(*arguments)
    exiting.wait()
    threading.current_thread()._args = arguments = None
    fed.set()
def unregister_late(*arguments):
    if threading.current_thread().name == "QueueFeederThread":
        fed.set()
        time.sleep(600)
    unregister(*arguments)
queues.Queue._feed, resource_tracker.unregister = staticmethod(feed_late), unregister_late
print(worker().run(abs, -2))
atexit.register(lambda: (exiting.set(), fed.wait()))
"""
    assert script(held_up).communicate(timeout=PATIENCE) == ("2\n", "")


def test_no_worker_starts_once_the_script_is_ending():
    ending = "import atexit; worker().run(int)\n"
    ending += "atexit.register(lambda: print(POOL.size, POOL.take(), POOL.workers))"
    assert script(ending).communicate(timeout=PATIENCE) == ("0 None set()\n", "")


def test_a_worker_loads_only_what_its_users_asked_for():
    asking = """
from fuzzyport_core._workers import preload
preload("colorsys")
names = ("colorsys", "fuzzyport_core.analysis")
print(worker().run(lambda: [name in __import__("sys").modules for name in names]))
"""
    assert script(asking).communicate(timeout=PATIENCE) == ("[True, False]\n", "")


@posix
def test_after_a_fork_each_process_gets_its_own_answers():
    forking = """
import multiprocessing
first = worker().run(os.getpid)
def in_a_child(number):
    return worker() is None
with multiprocessing.get_context("fork").Pool(2) as forked:
    print(forked.map(in_a_child, range(4)))
if (child := os.fork()) == 0:
    os._exit(worker() is not None)
print(os.waitpid(child, 0)[1], [worker().run(abs, -n) for n in range(3)])
print(worker().run(os.getpid) == first)
"""
    said = script("import sys; sys.stdout.reconfigure(line_buffering=True)" + forking).communicate()
    assert said == ("[True, True, True, True]\n0 [0, 1, 2]\nTrue\n", "")


@posix
def test_ctrl_c_while_a_worker_starts_costs_no_worker():
    pressed = """
# A shell starts a job in the background with Ctrl-C ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
POOL.take()
try:
    os.killpg(0, signal.SIGINT)
    time.sleep(60)
except KeyboardInterrupt:
    print(worker().run(abs, -2), POOL.size > 1)
"""
    assert script(pressed, start_new_session=True).communicate() == ("2 True\n", "")


def test_what_a_worker_prints_on_starting_is_no_answer(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome', flush=True)")
    noisy = os.environ | {"PYTHONPATH": str(tmp_path)}
    assert "\n2\n" in script("print(worker().run(abs, -2))", env=noisy).communicate()[0]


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


@pytest.mark.parametrize("backend", ["multiprocessing", "threading", "sequential", "loky"])
def test_any_joblib_backend_takes_the_work(backend):
    shares = []
    assert not parallel.backend_is_chosen()
    with joblib.parallel_config(backend=backend, n_jobs=2):
        assert parallel.backend_is_chosen()
        found = parallel.each(abs, [(-n,) for n in range(40)], "job", lambda s, _: shares.append(s))
    assert found == list(range(40)) and len(shares) > 2 and shares[-1] == 1
