"""Good holdings in a few solves: drop those least missed, and then exchange assets."""

import math
from dataclasses import replace
from operator import itemgetter

import numpy as np

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.solving.engines.working_set import top
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import GAP_TOL
from fuzzyport_core.solving.searches.mixed_integer.nodes import HELD, KINKS, Bounding, Node

#: How many outside assets are weighed against each held one.
ENTERING = 4
#: A trial that could beat the incumbent by this much is worth another solve.
IN_DOUBT = 1e-3


def primal_heuristic(
    bounding: Bounding, root: Node, most_solves: int, context: Context
) -> Node | None:
    if (incumbent := _dive(bounding, root, context)) is None:
        return None
    merit, tried = bounding.program.merit(incumbent.found.x), {incumbent.allowed.tobytes()}
    moves = _moves(bounding, root, incumbent)
    while moves and bounding.solves < most_solves and merit < root.bound - GAP_TOL:
        held, x = moves.pop()
        trial = Node(held, held, math.inf, replace(incumbent.found, x=x))
        if held.tobytes() in tried or not (
            bounding.holdings.allows(held) and bounding.box(trial).has_room
        ):
            continue
        tried.add(held.tobytes())
        if context.out_of_time or (solved := bounding.solved(trial, merit, context)) is trial:
            break
        if solved.bound > max(merit, bounding.program.merit(solved.found.x)) + IN_DOUBT:
            # The relaxation leaves it unclear, and a second one made there is tighter.
            solved = bounding.solved(solved, merit, context, 2 * KINKS)
        if (reached := bounding.program.merit(solved.found.x)) > merit + GAP_TOL:
            incumbent, merit, moves = solved, reached, _moves(bounding, root, solved)
    return incumbent


def _moves(bounding: Bounding, root: Node, incumbent: Node) -> list[tuple[Mask, Floats]]:
    """Exchanges of one asset with the weights that they start from, the most promising last."""
    x, least = incumbent.found.x, bounding.holdings.least
    outside = root.allowed & ~incumbent.allowed
    reduced_costs = np.where(outside, incumbent.reduced_costs, -np.inf)
    wanted = np.where(outside & (root.found.x >= HELD), root.found.x, -np.inf)
    newcomers = np.flatnonzero(outside & (top(reduced_costs, ENTERING) | top(wanted, 2))).tolist()
    moves = []
    for old in (None, *np.flatnonzero(incumbent.allowed & ~root.inside).tolist()):
        for new in (None, *newcomers):
            held, rest = incumbent.allowed.copy(), x.copy()
            if old is not None:
                held[old], rest[old] = False, 0.0
            starts = [rest]
            if new is not None:
                # A wilder asset does the same job with less weight.
                shares = (0.01,) if old is None else (x[old], x[old] / 2.5)
                starts = [
                    np.where(np.arange(len(x)) == new, max(least[new], share), rest)
                    for share in shares
                ]
                held[new] = True
            if 0 < held.sum() <= bounding.holdings.most:
                worth, start = max(
                    ((_worth(bounding, incumbent, s), s) for s in starts), key=itemgetter(0)
                )
                moves.append((worth, held, start / (start.sum() or 1)))
    return [move[1:] for move in sorted(moves, key=itemgetter(0))]


def _worth(bounding: Bounding, node: Node, x: Floats) -> float:
    """The rows at the node's dual prices, which allow for the rebalancing that would follow."""
    levels, prices = bounding.program.levels(x / (x.sum() or 1)), node.found.multipliers
    return 0.0 if prices is None else round(float(prices[: len(levels)] @ levels), 9)


def _dive(bounding: Bounding, node: Node, context: Context) -> Node | None:
    """Holdings within the node that keep the rules."""
    holdings = bounding.holdings
    while True:
        held, spare = node.held, _spare(bounding, node)
        # Half at a time, since the rest's weights change when some go.
        held[spare[: -(-len(spare) // 2)]] = False
        last = len(spare) <= 1
        smaller = Node(held if last else node.inside, held, math.inf, node.found)
        if not bounding.box(smaller).has_room or not (
            holdings.allows if last else holdings.are_enough
        )(held):
            return None
        if (node := bounding.solved(smaller, -math.inf, context)) is smaller:
            return None
        if last:
            return node


def _spare(bounding: Bounding, node: Node) -> list[int]:
    """Least missed first, those for which the rules have no room, or that are far too small."""
    x, holdings, spare = node.found.x, bounding.holdings, []
    kept: Mask = node.inside.copy()
    candidates = np.flatnonzero(node.held & ~node.inside)
    without = [_worth(bounding, node, x * (np.arange(len(x)) != asset)) for asset in candidates]
    for asset in candidates[np.lexsort((-x[candidates].round(6), np.array(without)))].tolist():
        kept[asset] = True
        if x[asset] < holdings.least[asset] / 2 or not holdings.has_room_for(kept):
            kept[asset] = False
            spare.append(asset)
    return spare[::-1]
