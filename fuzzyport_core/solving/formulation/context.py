"""What every step of one solve shares."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from fuzzyport_core._memo import Memo
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.criteria.formula import Formula

Engine = Literal["auto", "cvxpy", "scipy"]

#: Searches end at this share of the time limit. The rest is for settling the weights.
SEARCHING = 0.9
#: A portfolio is worth having even under a shorter limit than this.
LEAST_SECONDS = 2.0
#: The solvers refuse limits much beyond this.
MOST_SECONDS = 1e9


@dataclass(frozen=True)
class Context:
    engine: Engine
    #: When searching ends.
    deadline: float
    #: When even the solver call that is under way ends.
    cutoff: float
    #: Compiled CVXPY problems, kept with the universe between solves.
    compiled: Memo
    #: For each formula of the problem, the one at its criterion's default probabilities.
    typical: Mapping[Formula, Formula] = field(default_factory=dict)
    #: A first working set, where a neighbouring solve has shown which assets matter.
    hint: Mask | None = None
    #: On a second attempt, a step may take most of what is left.
    patient: bool = False
    #: Whether a choice of holdings goes on from a good answer to its proof.
    prove: bool = True

    @classmethod
    def lasting(cls, seconds: float, engine: Engine, compiled: Memo, prove: bool = True) -> Self:
        now, seconds = time.monotonic(), min(seconds, MOST_SECONDS)
        cutoff = now + max((1 + SEARCHING) / 2 * seconds, LEAST_SECONDS)
        return cls(engine, now + SEARCHING * seconds, cutoff, compiled, prove=prove)

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    @property
    def seconds_to_cutoff(self) -> float:
        return max(self.cutoff - time.monotonic(), 0.0)

    @property
    def out_of_time(self) -> bool:
        return self.seconds_left == 0

    def share(self, fraction: float) -> Self:
        """The same, with this fraction of the time that is left."""
        fraction = fraction**0.25 if self.patient else fraction
        return replace(self, deadline=self.deadline - (1 - fraction) * self.seconds_left)

    def stage(self, fraction: float) -> Self:
        """A share that its steps cannot overdraw, however many they are."""
        cutoff = self.cutoff - (1 - fraction) * self.seconds_to_cutoff
        return replace(self.share(fraction), cutoff=cutoff)


def stopping_if(done: Callable[[Floats], bool]) -> Any:
    """A callback that ends SciPy's `minimize` with the point that it has reached."""

    def check(point: Floats) -> None:
        if done(point):
            raise StopIteration

    return check


def stopping_at(cutoff: float) -> Any:
    return stopping_if(lambda _: time.monotonic() > cutoff)
