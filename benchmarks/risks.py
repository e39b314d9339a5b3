"""No slow slider: a what-if beside each risk of a long history, against the one beside CVaR."""

from collections.abc import Iterator

import numpy as np

from benchmarks import data
from benchmarks.measure import Disagreement, Result, in_turn, within
from fuzzyport_core import Problem, Universe, solve

RISKS = {
    "semi_variance": "the semi-variance",
    "ulcer_index": "the ulcer index",
    "max_drawdown": "the worst drawdown",
    "cdar": "CDaR",
}


def plain_problem(*goals: str, **rest: object) -> Problem:
    written = [{"criterion": name} for name in goals]
    return Problem.from_dict({"goals": written, "method": {"name": "weighted_max_min"}, **rest})


def proven(universe: Universe, problem: Problem) -> None:
    if (status := solve(universe, problem).status) != "optimal":
        raise Disagreement(f"A what-if has the status {status}.")


def what_if_times(
    universe: Universe, ours: Problem, beside: Problem, weights: list[float]
) -> tuple[float, float]:
    """The first goal takes each of the weights."""
    proven(universe, ours)
    proven(universe, beside)
    return in_turn(
        [(ours.with_goal(0, weight=each), beside.with_goal(0, weight=each)) for each in weights],
        lambda pair: proven(universe, pair[0]),
        lambda pair, _: proven(universe, pair[1]),
    )


def what_ifs() -> Iterator[Result]:
    universe, cvar = data.stocks_and_funds(), plain_problem("return", "cvar")
    # A careful investor holds more assets, which is the slower half of the slider.
    for stance, end in (("careful", 0.4), ("bold", 2.5)):
        weights = np.geomspace(1, end, 16)[1:].tolist()
        for risk, label in RISKS.items():
            times = what_if_times(universe, plain_problem("return", risk), cvar, weights)
            yield within(f"What-if, return with {label}, {stance}", times, "with CVaR", 3)
