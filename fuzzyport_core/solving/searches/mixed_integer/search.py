"""Choosing which assets to hold: a good answer first, and then the proof, in a worker process."""

import math
from dataclasses import replace

from fuzzyport_core._types import DUST, Floats
from fuzzyport_core._workers import POOL, Worker
from fuzzyport_core.solving.formulation.cardinality import Cardinality
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import GAP_TOL, Outcome, Program
from fuzzyport_core.solving.searches.mixed_integer.branch_and_bound import Tree
from fuzzyport_core.solving.searches.mixed_integer.exchanges import by_exchanges, exact
from fuzzyport_core.solving.searches.mixed_integer.in_worker import in_worker
from fuzzyport_core.solving.searches.mixed_integer.integer_solvers import choose_holdings
from fuzzyport_core.solving.searches.mixed_integer.nodes import Bounding, Node
from fuzzyport_core.solving.searches.mixed_integer.primal_heuristic import primal_heuristic

#: The solves that a first answer may take.
FIRST_SOLVES, MORE_SOLVES = 15, 5
MOST_ROUNDS = 12


def with_holdings(
    program: Program, holdings: Cardinality, relaxed: Outcome, known: Floats, context: Context
) -> Outcome | None:
    """The best portfolio that keeps the holding rules, given the optimum that ignores them."""
    if _suits_tree(program, holdings, relaxed.x):
        tree = _begun(program, holdings, relaxed, known, context)
        if tree.best:
            tree = _finished(tree, context) if context.prove else tree
            return tree.outcome(timed_out=bool(tree.waiting) and context.out_of_time)
        if not tree.waiting and tree.bound == -math.inf:
            return None
    best = by_exchanges(program, holdings, relaxed, known, context)
    if not program.convex:
        return best and Outcome(best.x, best.objective, best.engine, timed_out=context.out_of_time)
    if best and not context.prove:
        box = holdings.holding(program, best.x >= DUST)
        return replace(best, engine="cvxpy", bound=relaxed.bound, within=(box.lower, box.upper))
    unproven = best and Outcome(best.x, best.objective, "cvxpy", relaxed.bound)
    if unproven and unproven.gap <= 5 * GAP_TOL:
        return unproven
    if not POOL.size:
        return _by_integer_solver(program, holdings, best, relaxed.bound, context)
    worker = POOL.wait_for(context.deadline if best else context.cutoff)
    found = in_worker(worker, context, _by_integer_solver, program, holdings, best, relaxed.bound)
    return found or (unproven and replace(unproven, timed_out=context.out_of_time))


def _suits_tree(program: Program, holdings: Cardinality, x: Floats) -> bool:
    """Its nodes ignore the rules, which costs little only if those ask for fewer assets."""
    spreading = any(formula.essential.all() for formula in program.formulas)
    return program.convex and not spreading and holdings.are_enough(x >= DUST)


def _begun(
    program: Program, holdings: Cardinality, relaxed: Outcome, known: Floats, context: Context
) -> Tree:
    bounding = Bounding(program, holdings)
    bound = min(relaxed.bound, float(program.weights @ program.caps))
    root = Node(program.lower > 0, program.upper > 0, bound, relaxed)
    tree = Tree(bounding, [root])
    # An ideal is found once and sets a level, and kinks make each solve a rougher guide.
    solves = FIRST_SOLVES
    if len(program.rows) == 1 or not program.smooth:
        solves += MORE_SOLVES
    if guess := primal_heuristic(bounding, root, solves - 2, context):
        tree.settled(replace(guess, bound=bound), context)
    if (
        holdings.kept_by(known)
        and program.allows(known)
        and program.objective(known) > tree.to_beat + GAP_TOL
    ):
        tree.settled(Node(known >= DUST, known >= DUST, bound, replace(relaxed, x=known)), context)
    return tree.explored(context, lambda _: bounding.solves >= solves * (1 if tree.best else 4))


def _finished(tree: Tree, context: Context) -> Tree:
    """The search goes on here only until a worker is free."""
    worker: Worker | None = None

    def can_move(_: Tree) -> bool:
        nonlocal worker
        return (worker := POOL.take()) is not None

    tree.explored(context, can_move)
    return (worker and in_worker(worker, context, tree.explored)) or tree


def _by_integer_solver(
    program: Program, holdings: Cardinality, best: Outcome | None, bound: float, context: Context
) -> Outcome | None:
    """It repeats only where the solver saw a formula through its tangents."""
    visited = [] if best is None else [best.x]
    tried: set[bytes] = set()
    timed_out = False
    for _ in range(MOST_ROUNDS):
        if best and bound - best.objective <= 5 * GAP_TOL:
            break
        if timed_out := bool(best) and context.out_of_time:
            break
        to_beat = best.objective if best else -math.inf
        choice = choose_holdings(program, holdings, to_beat, visited, context)
        bound, timed_out = min(bound, choice.bound), choice.timed_out
        if choice.held is None or choice.x is None or choice.held.tobytes() in tried:
            break
        tried.add(choice.held.tobytes())
        settled = exact(program, holdings, choice.held, choice.x, context)
        visited += [choice.x, settled.x] if settled else [choice.x]
        if settled and settled.objective > to_beat:
            best = settled
        if timed_out or not any(formula.essential.all() for formula in program.formulas):
            break
    return best and Outcome(best.x, best.objective, "cvxpy", bound, timed_out)
