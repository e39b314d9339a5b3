"""A point of a grid, beside a what-if at the same settings."""

from collections.abc import Iterator
from itertools import product
from statistics import median

import numpy as np

from benchmarks import data
from benchmarks.measure import Result, agree, timed, within
from fuzzyport_core import Problem, Universe, grid, preset, solve
from fuzzyport_core.analysis.tradeoffs.grid import at_point

SIDE, ROUNDS = 7, 11
#: The preset, what its two settings are called, and their ranges.
CASES: tuple[tuple[str, str, dict[str, tuple[float, float]]], ...] = (
    ("aryanezhad", "δ by ρ", {"delta": (0.6, 0.95), "rho": (0.6, 0.95)}),
    ("aryanezhad", "δ by τ", {"delta": (0.6, 0.95), "tau": (0, 1)}),
    ("kazemi", "two probabilities", {"probability[0]": (0.55, 0.9), "probability[1]": (0.55, 0.9)}),
    ("islam", "two weights", {"weight[0]": (0.5, 2), "weight[1]": (0.5, 2)}),
)


def points() -> Iterator[Result]:
    for name, label, ranges in CASES:
        # Each side has a universe of its own, so that neither profits from the other's solves.
        mapped, moved = data.sp457(), data.sp457()
        problem, random = preset(name, mapped), np.random.default_rng(0)
        for universe in (mapped, moved):
            solve(universe, problem)
        times, order = [], random.permutation(SIDE**2).tolist()
        for _ in range(ROUNDS):
            settings = {key: np.sort(random.uniform(a, b, SIDE)) for key, (a, b) in ranges.items()}
            cells = [dict(zip(ranges, each, strict=True)) for each in product(*settings.values())]
            # The what-ifs are half before and half after, so that a busy spell slows both alike.
            what_ifs = {k: timed(_what_if, moved, problem, cells[k]) for k in order[::2]}
            seconds, table = timed(grid, mapped, problem, settings)
            what_ifs |= {k: timed(_what_if, moved, problem, cells[k]) for k in order[1::2]}
            for k, (_, score) in what_ifs.items():
                agree(f"{name}'s score", table["score"].iloc[k], score, 1e-4)
            times.append((seconds / SIDE**2, sum(t for t, _ in what_ifs.values()) / SIDE**2))
        ours, theirs = map(median, zip(*times, strict=True))
        yield within(
            f"A point of a grid, {name.capitalize()}, {label}, 457", (ours, theirs), "a what-if", 1
        )


def _what_if(universe: Universe, problem: Problem, point: dict[str, float]) -> float:
    """Both sides change the problem, and then solve it."""
    return solve(universe, at_point(problem, point)).score
