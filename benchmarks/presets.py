"""Each preset's what-ifs, beside the same model written plainly."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks import data
from benchmarks.measure import Result, agree, faster, in_turn
from benchmarks.plain import PlainModel
from fuzzyport_core import Problem, Solution, preset, solve
from fuzzyport_core.model.presets import PRESETS

#: The preset, the setting that changes, its range, and the number of what-ifs.
CASES = (
    ("islam", "weight", (0.5, 2), 9),
    ("nath", "weight", (0.5, 2), 9),
    ("jana_1", "weight", (0.5, 2), 3),
    ("jana_2", "weight", (0.7, 1.4), 3),
    ("jana_4", "weight", (0.7, 1.4), 3),
    ("kazemi", "weight", (0.5, 2), 9),
    ("kazemi", "probability", (0.55, 0.9), 9),
    ("aryanezhad", "weight", (1, 5), 31),
    ("aryanezhad", "delta", (0.6, 0.95), 31),
    ("aryanezhad", "rho", (0.6, 0.95), 31),
)
#: How many times faster, where that is not five.
GOALS = {"jana_2": 44, "jana_4": 1}


def what_ifs() -> Iterator[Result]:
    for name, setting, (low, high), count in CASES:
        goals = [goal["criterion"] for goal in PRESETS[name].goals]
        model = PRESETS[name].label.rpartition("(")[2].rstrip(")")
        shown = {"delta": "δ", "rho": "ρ"}.get(setting, setting)
        peer = "plain SLSQP" if "skewness" in goals else "plain CVXPY"
        values = np.random.default_rng(0).uniform(low, high, count).tolist()
        # A new δ or ρ moves the automatic levels too, unless they are pinned.
        for pinned in (False, True) if setting in ("delta", "rho") else (False,):
            work = f"What-if of {model} ({shown}{', levels pinned' if pinned else ''}), 457"
            yield faster(work, _what_if(name, setting, values, pinned), peer, GOALS.get(name, 5))


def _what_if(name: str, setting: str, values: list[float], pinned: bool) -> tuple[float, float]:
    universe = data.sp457(0.02 if PRESETS[name].wants_cash else None)
    base, plain = preset(name, universe).heeding_weights(), PlainModel(universe)
    first = solve(universe, base)
    base = base.with_levels(first.levels) if pinned else base

    def peer(asked: Problem, ours: Solution) -> None:
        levels = [(goal.aspiration, goal.limit) for goal in ours.goals]
        if setting != "weight" and not pinned:
            agree(f"{name}'s aspiration", np.ravel(levels[0][0])[0], plain.ideal(asked, 0), 1e-5)
        theirs = plain.score(asked, levels)
        # One start may end on a lesser peak, but must not find a higher one.
        found = min(ours.score, theirs) if ours.gap is None else ours.score
        agree(f"{name}'s score", found, theirs, 1e-4)

    return in_turn(
        [base.with_goal(0, **{setting: v}) for v in values], partial(solve, universe), peer
    )
