"""What a setup comes to. It is found once, and kept beside the setup."""

from collections.abc import Callable

from fuzzyport_core._memo import Memo
from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.model.solution import Solution


class Result:
    def __init__(self) -> None:
        #: The solution, or the reason why there is none. None until it is asked for.
        self.known: Solution | FuzzyPortError | None = None
        #: For what follows from the solution.
        self.memo = Memo(8)

    def get(self, solve: Callable[[], Solution]) -> Solution | FuzzyPortError:
        if self.known is not None:
            return self.known
        found: Solution | FuzzyPortError
        try:
            found = solve()
        except FuzzyPortError as error:
            found = error.with_traceback(None)
        # Another thread may have answered meanwhile, and what it has shown must stand.
        if self.known is None:
            self.known = found
        return self.known

    def put(self, outcome: Solution | FuzzyPortError | None) -> None:
        self.known, self.memo = outcome, Memo(8)
