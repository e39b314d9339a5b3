"""What every step of one solve shares."""

import time
from dataclasses import dataclass, replace
from typing import Literal, Self

from fuzzyport_core._memo import Memo
from fuzzyport_core._types import Mask

Engine = Literal["auto", "cvxpy", "scipy"]


@dataclass(frozen=True)
class Context:
    engine: Engine
    deadline: float
    #: Compiled CVXPY problems, kept with the universe between solves.
    compiled: Memo
    #: The assets to start with in view, where a neighbouring solve has shown which matter.
    hint: Mask | None = None

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    @property
    def out_of_time(self) -> bool:
        return self.seconds_left == 0

    def share(self, fraction: float) -> Self:
        """The same, with this fraction of the time that is left."""
        return replace(self, deadline=self.deadline - (1 - fraction) * self.seconds_left)
