"""The proof that runs behind a first answer."""

import threading
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fuzzyport_core._interrupts import Cancelled, interruptible
from fuzzyport_core._workers import POOL
from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.model.goal import ends
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.solving.solve import PROVEN, solve

#: A slider that is still moving would only cancel it again.
DELAY_SECONDS = 0.4
#: With nobody asking after it for this long, the visitor has left.
ABANDONED_SECONDS = 90
_TURNS = threading.Semaphore(max(POOL.size, 1))


def awaits_proof(setup: Setup) -> bool:
    return isinstance(setup.outcome, Solution) and setup.outcome.awaits_proof


def same_levels(one: Solution, other: Solution) -> bool:
    """To within what the solvers leave open."""
    for pair in zip(one.goals, other.goals, strict=True):
        mine, theirs = (np.array([*ends(each.aspiration), *ends(each.limit)]) for each in pair)
        if np.abs(mine - theirs).max() > PROVEN / 2 * (np.ptp(mine) or np.abs(mine).max()):
            return False
    return True


class Proof:
    """It starts at once, in a thread that mostly waits for a worker process."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.found: Solution | None = None
        self._cancelled, self._asked = threading.Event(), time.monotonic()
        self._thread = threading.Thread(target=self._prove, daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        self._asked = time.monotonic()
        return self._thread.is_alive()

    def cancel(self) -> None:
        self._cancelled.set()

    def wait(self) -> None:
        self._thread.join()

    def conclude(self) -> Solution | None:
        """Give the first answer its standing. If the proof found another, that is returned."""
        first, found = self.setup.solution, self.found
        if found is None:
            return None
        sign = -1 if self.setup.problem.method.lower_is_better else 1
        gain = sign * (found.score - first.score)
        as_good = all(
            one.levels.uncapped(one.value) > other.levels.uncapped(other.value) - PROVEN / 2
            for one, other in zip(first.goals, found.goals, strict=True)
        )
        if not (same_levels(first, found) and (as_good or gain < -PROVEN / 2)):
            return found
        gap = None if found.gap is None else max(found.gap + gain, 0.0)
        status = "local" if found.status == "optimal" and (gap or 0) > PROVEN else found.status
        settled = replace(first, status=status, gap=gap, facts=found.facts, awaits_proof=False)
        self.setup.result.put(settled)
        return None

    def _prove(self) -> None:
        self._cancelled.wait(DELAY_SECONDS)
        # Its clock starts only when a worker can be had.
        with suppress(Cancelled, FuzzyPortError), interruptible(self._check), _TURNS:
            self._check()
            if worker := POOL.wait_for(time.monotonic() + ABANDONED_SECONDS / 10):
                POOL.release(worker)
            self.found = solve(self.setup.universe, self.setup.problem)

    def _check(self) -> None:
        if self._cancelled.is_set() or time.monotonic() - self._asked > ABANDONED_SECONDS:
            raise Cancelled
