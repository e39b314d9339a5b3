"""Timing two things in turn, and the table of results."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from statistics import median
from typing import TypeVar

Case = TypeVar("Case")
Ours = TypeVar("Ours")
T = TypeVar("T")


@dataclass(frozen=True)
class Result:
    work: str
    ours: str
    beside: str
    ratio: str
    goal: str = "none"
    met: bool | None = None

    def __str__(self) -> str:
        cells = (
            self.work,
            self.ours,
            self.beside,
            self.ratio,
            self.goal,
            {True: "yes", False: "**no**", None: ""}[self.met],
        )
        return f"| {' | '.join(cells)} |"


HEADER = "| Work | FuzzyPort | Beside | Ratio | Goal | Met |\n|---|---|---|---|---|---|"


class Disagreement(Exception):
    """A time means nothing if the answers differ."""


def agree(what: str, ours: float, theirs: float, within: float) -> None:
    if not abs(ours - theirs) <= within:
        raise Disagreement(f"{what}: FuzzyPort has {ours!r}, and the peer {theirs!r}.")


def timed(work: Callable[..., T], *arguments: object) -> tuple[float, T]:
    started = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - started, result


def in_turn(
    cases: Iterable[Case], ours: Callable[[Case], Ours], theirs: Callable[[Case, Ours], None]
) -> tuple[float, float]:
    """Median seconds of each. They alternate, so that a busy spell slows both alike."""
    own, peer = [], []
    for case in cases:
        seconds, answer = timed(ours, case)
        own.append(seconds)
        peer.append(timed(theirs, case, answer)[0])
    return median(own), median(peer)


def duration(seconds: float) -> str:
    return f"{1000 * seconds:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def faster(work: str, times: tuple[float, float], peer: str, factor: float) -> Result:
    ratio, goal = times[1] / times[0], f"{factor:g}× faster" if factor > 1 else "no slower"
    shown = f"{ratio:.1f}× faster" if ratio >= 1 else f"{1 / ratio:.1f}× slower"
    return Result(
        work, duration(times[0]), f"{peer}, {duration(times[1])}", shown, goal, ratio >= factor
    )


def within(work: str, times: tuple[float, float], peer: str, factor: float | None) -> Result:
    """Without a `factor`, the row has no goal."""
    ratio = times[0] / times[1]
    row = Result(work, duration(times[0]), f"{peer}, {duration(times[1])}", f"{ratio:.2f}×")
    return row if factor is None else replace(row, goal=f"within {factor:g}×", met=ratio <= factor)
