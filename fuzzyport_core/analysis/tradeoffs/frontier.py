"""The Pareto front: portfolios on which no goal can improve unless another gets worse."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats, Progress, unreported
from fuzzyport_core.constraints.bounds import Bound
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.goal import Goal, ends
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution, Status
from fuzzyport_core.notes import Note, Noted, for_page, solver
from fuzzyport_core.solving.engines.working_set import following
from fuzzyport_core.solving.formulation.program import Outcome, Term
from fuzzyport_core.solving.formulation.threads import single_threaded
from fuzzyport_core.solving.questions.levels import NO_CONFLICT, aim, in_order
from fuzzyport_core.solving.questions.ties import undominated
from fuzzyport_core.solving.questions.workspace import Workspace
from fuzzyport_core.solving.searches.optimise import optimise
from fuzzyport_core.solving.solve import PROVEN

MOST_POINTS = 2_000
#: Each point between the ends may take this share of the problem's time limit.
POINT_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Frontier(Noted):
    goals: tuple[Goal, ...]
    #: Points by goals, with every goal of the problem.
    values: Floats
    #: Points by assets.
    weights: pd.DataFrame
    status: Status
    facts: tuple[Note, ...]

    @property
    def caveats(self) -> list[str]:
        """Those of the notes that tell of the front's own standing."""
        return list(map(for_page, _caveats(self.status)))

    def to_dict(self) -> dict[str, Any]:
        """The result as `fuzzyport frontier --format json` prints it."""
        pairs = zip(self.values.tolist(), self.weights.to_dict("records"), strict=True)
        return {
            "status": self.status,
            "points": [{"values": values, "weights": weights} for values, weights in pairs],
            "notes": list(self.notes),
        }


@single_threaded()
def frontier(
    universe: Universe,
    problem: Problem,
    points: int = 50,
    *,
    between: Sequence[int] | None = None,
    progress: Progress = unreported,
) -> Frontier:
    """Evenly spread non-dominated portfolios of `universe`, under the constraints of `problem`.

    points: the most to give, each goal's ideal among them. Equal or dominated ones are dropped.
    between: the positions of two or more goals. The default is all.

    Gives `values` (points by goals, in each criterion's unit), `weights` (points by assets),
    `status` and `notes`. Levels, the goals' weights and the method play no part.

    >>> frontier(universe, problem, points=5).values.shape
    (5, 2)
    """
    space = Workspace.of(universe, problem)
    chosen = list(range(len(problem.goals)) if between is None else between)
    if len(set(chosen)) < max(len(chosen), 2) or not set(chosen) <= set(range(len(problem.goals))):
        raise InputError("A frontier needs two or more different goals of the problem. Add a goal.")
    if not isinstance(points, Integral) or not len(chosen) <= points <= MOST_POINTS:
        raise InputError(f"Ask for {len(chosen)} to {MOST_POINTS:,} points, not {points}.")
    aims = [aim(space, problem.goals[k]) for k in chosen]
    others = [aim(space, goal) for k, goal in enumerate(problem.goals) if k not in chosen]
    ideals = [
        in_order(space.share(1 / (len(aims) - k)), [first, *aims[:k], *aims[k + 1 :], *others])
        for k, first in enumerate(aims)
    ]
    table = np.array([[term.at(end.x) for term in aims] for end in ideals])
    spans = np.where(np.ptp(table, axis=0) > NO_CONFLICT, np.ptp(table, axis=0), 1.0)
    found = list(ideals)
    if np.ptp(table, axis=0).max() > NO_CONFLICT:
        mixes = _mixes(len(aims), points)
        for done, mix in enumerate(mixes):
            progress(done / len(mixes), f"point {done + 1} of {len(mixes)}")
            hint = following(found[-1]) if len(aims) == 2 else None
            timed = space.given(POINT_SHARE * problem.method.time_limit, hint)
            known = [found[-1].x, *(end.x for end in ideals)]
            found += filter(None, [_pushed(timed, aims, mix @ table, spans, known)])
    merits = np.array([[term.at(outcome.x) for term in aims] for outcome in found]) / spans
    kept = sorted(_non_dominated(merits), key=lambda i: merits[i, 0])
    portfolios = [space.cleaned(found[i].x) for i in kept]
    status = _status(found)
    return Frontier(
        problem.goals,
        np.array([[space.formula(goal).value(x) for goal in problem.goals] for x in portfolios]),
        pd.DataFrame([space.labelled(x, universe) for x in portfolios]).reset_index(drop=True),
        status,
        (*_caveats(status), *space.region.facts, *universe.facts),
    )


def holding_the_rest(
    universe: Universe, problem: Problem, solution: Solution, between: Sequence[int]
) -> Problem:
    """With the other goals bound to do no worse, so that the front runs through the solution."""
    ordered, bounds = problem.applied_to(universe).by_name, list(problem.constraints.bounds)
    for result in (each for k, each in enumerate(solution.goals) if k not in between):
        goal, (low, high) = result.goal, ends(result.aspiration)
        slack = NO_CONFLICT * goal.criterion.formula(ordered).scale
        if goal.direction == "about":
            miss = max(low - result.value, result.value - high, 0) + slack
            bounds.append(Bound(criterion=goal.criterion, min=low - miss, max=high + miss))
        else:
            end = {"min" if goal.sign > 0 else "max": result.value - goal.sign * slack}
            bounds.append(Bound(criterion=goal.criterion, **end))
    return problem.changed(constraints=problem.constraints.changed(bounds=bounds))


def _mixes(goals: int, points: int) -> Floats:
    """Mixes of the goals' ideal portfolios, besides the pure ones, as far apart as can be."""
    if goals == 2:
        share = np.linspace(0, 1, points)[1:-1]
        return np.column_stack([share, 1 - share])
    candidates = np.random.default_rng(0).dirichlet(np.ones(goals), 30 * points)
    distances = np.linalg.norm(candidates[:, None] - np.eye(goals), axis=2).min(axis=1)
    picks = []
    for _ in range(points - goals):
        picks.append(int(distances.argmax()))
        distances = np.minimum(
            distances, np.linalg.norm(candidates - candidates[picks[-1]], axis=1)
        )
    return np.asarray(candidates[picks])


def _pushed(
    space: Workspace, aims: list[Term], origin: Floats, spans: Floats, known: list[Floats]
) -> Outcome | None:
    """Improve all goals alike from `origin`, as far as can be. Unlike a weighted sum, this spaces
    the points evenly, and reaches the dents of a front that is not convex."""
    goals = [
        Term(
            tuple(row.plus(-start).times(1 / span) for row in term.rows),
            cap=(term.cap - start) / span,
        )
        for term, start, span in zip(aims, origin, spans, strict=True)
    ]
    lowest = Term(tuple(row for goal in goals for row in goal.rows), cap=min(g.cap for g in goals))
    program, holdings = space.region.program.aiming([lowest]), space.region.holdings
    outcome = optimise(program, holdings, known, space.context.share(0.7))
    return outcome and undominated(program, outcome, holdings, goals, space.context)


def _non_dominated(merits: Floats, noise: float = 1e-7) -> list[int]:
    kept: list[int] = []
    for i, merit in enumerate(merits):
        dominated = (
            (merits >= merit - noise / 100).all(axis=1) & (merits > merit + 1e-3).any(axis=1)
        ).any()
        if not dominated and all(np.abs(merits[k] - merit).max() > 100 * noise for k in kept):
            kept.append(i)
    return kept


def _status(outcomes: list[Outcome]) -> Status:
    if any(outcome.timed_out for outcome in outcomes):
        return "time_limit"
    return "local" if any(outcome.gap > PROVEN for outcome in outcomes) else "optimal"


def _caveats(status: Status) -> list[Note]:
    if status == "time_limit":
        return [solver.front_timed_out()]
    if status == "local":
        return [solver.front_unproven()]
    return []


def single_assets(universe: Universe, goals: Sequence[Goal]) -> pd.DataFrame:
    """Assets by goals: what holding each asset alone would give."""
    ordered = universe.by_name
    alone = [goal.criterion.formula(ordered).alone for goal in goals]
    return pd.DataFrame(np.column_stack(alone), index=ordered.names)
