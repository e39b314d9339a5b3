"""With rules on holdings: the first answer, what-ifs, and the proof."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from skfolio import RiskMeasure
from skfolio.optimization import MeanRisk

from benchmarks import data
from benchmarks.measure import Result, agree, in_turn, within
from fuzzyport_core import Problem, Solution, Universe, load_universe, solve
from fuzzyport_core._workers import POOL

CAP, LEAST = 0.25, 0.03
RISKS = {
    "volatility": ("volatility", RiskMeasure.STANDARD_DEVIATION),
    "cvar": ("CVaR", RiskMeasure.CVAR),
}
WEIGHTS = np.geomspace(0.4, 2.5, 9).tolist()
#: For the best known score, where a proof would take too long.
SEARCH_SECONDS = 5


def with_rules(risk: str, most: int | None) -> Problem:
    rules = {"max_weight": CAP} | ({"min_holding": LEAST, "max_assets": most} if most else {})
    goals = [{"criterion": "return"}, {"criterion": risk}]
    return Problem.from_dict(
        {"goals": goals, "constraints": rules, "method": {"name": "weighted_max_min"}}
    )


def warm_up() -> None:
    """A dashboard's workers are warm, as the peer's libraries are imported."""
    if worker := POOL.wait_for(math.inf):
        POOL.release(worker)


def _cases() -> Iterator[tuple[str, Universe, str, int]]:
    sets = (
        ("sample", load_universe(sample=True), 6),
        ("30", data.thirty(), 8),
        ("457", data.sp457(), 15),
    )
    for name, universe, most in sets:
        for risk, (label, _) in RISKS.items():
            yield f"{label}, {name}", universe, risk, most


def first_answers() -> Iterator[Result]:
    warm_up()
    for name, universe, risk, most in _cases():
        ruled, free = with_rules(risk, most), with_rules(risk, None)
        yield within(
            f"First answer with rules, {name}", _first(universe, ruled, free), "without rules", 10
        )
        times, short = _what_ifs(universe, ruled, free)
        result = within(f"What-if with rules, {name}", times, "without rules", 10)
        yield replace(
            result,
            ours=f"{result.ours}, at worst {short:.4f} short",
            goal=f"{result.goal} and 0.001",
            met=result.met and short <= 0.001,
        )


def _first(universe: Universe, ruled: Problem, free: Problem) -> tuple[float, float]:
    def peer(_: object, __: Solution) -> None:
        solve(replace(universe), free)

    return in_turn(range(5), lambda _: solve(replace(universe), ruled, prove=False), peer)


def _what_ifs(
    universe: Universe, ruled: Problem, free: Problem
) -> tuple[tuple[float, float], float]:
    found: list[Solution] = []
    solve(universe, free)
    solve(universe, ruled, prove=False)

    def peer(weight: float, ours: Solution) -> None:
        solve(universe, free.with_goal(0, weight=weight))
        found.append(ours)

    times = in_turn(
        WEIGHTS, lambda w: solve(universe, ruled.with_goal(0, weight=w), prove=False), peer
    )
    brief = ruled.changed(method=ruled.method.changed(time_limit=SEARCH_SECONDS))
    best = (
        solve(universe, brief.with_goal(0, weight=weight).with_levels(ours.levels)).score
        - ours.score
        for weight, ours in zip(WEIGHTS, found, strict=True)
    )
    return times, max(0.0, *best)


def proofs() -> Iterator[Result]:
    warm_up()
    for name, universe, risk, most in _cases():
        if len(universe.names) < 100:
            with warnings.catch_warnings(action="ignore"):
                times = in_turn(
                    [replace(universe) for _ in range(3 if risk == "volatility" else 1)],
                    partial(solve, problem=with_rules(risk, most)),
                    partial(_skfolio, risk, most),
                )
            yield within(f"Proven first solve with rules, {name}", times, "skfolio least risk", 3)


def _skfolio(risk: str, most: int, universe: Universe, ours: Solution) -> None:
    peer = MeanRisk(
        risk_measure=RISKS[risk][1],
        max_weights=CAP,
        threshold_long=LEAST,
        cardinality=most,
        solver="SCIP",
    )
    weights = peer.fit(data.history(universe)).weights_
    theirs, own = (
        ours.goals[1].goal.criterion.formula(universe).value(weights),
        ours.goals[1].aspiration,
    )
    agree("A proven optimum", ours.status == "optimal", True, 0)
    agree(f"Least {risk} with rules", np.ravel(own)[0], theirs, 1e-3 * theirs)
