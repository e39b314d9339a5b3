"""Branch and bound on which assets are held, with the convex program itself at each node.

It goes depth first, and can pause at any node, or move to another process.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from fuzzyport_core._types import DUST
from fuzzyport_core.errors import SolverError
from fuzzyport_core.solving.engines.chooser import solve_convex
from fuzzyport_core.solving.engines.working_set import FEW
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import GAP_TOL, Outcome
from fuzzyport_core.solving.formulation.simplex import rebalanced
from fuzzyport_core.solving.searches.mixed_integer.nodes import HELD, Bounding, Node

#: A part of the search that comes this close to the best may hold a portfolio that ties with it.
TIE = 10 * GAP_TOL


@dataclass
class Tree:
    bounding: Bounding
    waiting: list[Node]
    #: The node that gave the best portfolio so far.
    best: Node | None = None
    #: The nodes that were left near the best, or unsolved.
    _left: list[Node] = field(default_factory=list)

    @property
    def to_beat(self) -> float:
        return self.best.found.objective if self.best else -math.inf

    @property
    def bound(self) -> float:
        return max([self.to_beat, *(node.bound for node in (*self.waiting, *self._left))])

    def explored(
        self, context: Context, pause: Callable[["Tree"], bool] = lambda _: False
    ) -> "Tree":
        while self.waiting and not context.out_of_time:
            if self._beaten(self.waiting[-1]):
                self._leave(self.waiting.pop())
            elif pause(self):
                break
            else:
                self._visit(self.waiting.pop(), context)
        return self

    def settled(self, node: Node, context: Context) -> Node | None:
        """Solved exactly, and taken as the best if it is. None if it has no portfolio to give."""
        box = self.bounding.box(node)
        self.bounding.solves += 2
        working = None if node.allowed.sum() <= FEW else node.held
        try:
            found = solve_convex(
                box, rebalanced(node.found.x, box.lower, box.upper), context, working
            )
        except SolverError:
            self._left.append(node)
            return None
        if found is None:
            if context.out_of_time:
                self.waiting.append(node)
            return None
        node = replace(node, bound=min(node.bound, found.bound), found=found)
        if found.objective > self.to_beat and self.bounding.holdings.kept_by(found.x):
            self.best = node
        return node

    def outcome(self, timed_out: bool) -> Outcome | None:
        """The best so far, with the box in which its ties can lie, as far as that is known."""
        if self.best is None:
            return None
        tied = [] if self.waiting else [n for n in self._left if n.bound > self.to_beat - TIE]
        home, *others = map(self.bounding.box, (self.best, *tied))
        lower = np.min([home.lower, *(box.lower for box in others)], axis=0)
        upper = np.max([home.upper, *(box.upper for box in others)], axis=0)
        found = replace(
            self.best.found,
            engine="cvxpy",
            bound=self.bound,
            timed_out=timed_out,
            within=(lower, upper),
        )
        # Dual values speak only for the box that they came from.
        alone = (lower == home.lower).all() and (upper == home.upper).all()
        return found if alone else replace(found, multipliers=None, reduced=None)

    def _visit(self, node: Node, context: Context) -> None:
        bounding, holdings = self.bounding, self.bounding.holdings
        node = replace(node, allowed=node.inside | node.allowed & holdings.may_join(node.inside))
        box, x = bounding.box(node), node.found.x
        if not (
            box.has_room
            and holdings.are_enough(node.allowed)
            and holdings.has_room_for(node.inside)
        ):
            return
        if (x < box.lower - 1e-9).any() or (x[~node.allowed] >= HELD).any():
            node = bounding.solved(node, self.to_beat, context)
        if self._may_be_better(node):
            if (exact := self.settled(node, context)) is None:
                return
            if holdings.kept_by((node := exact).found.x):
                self._leave(node)
                return
        if self._beaten(node) or (node.allowed == node.inside).all():
            self._leave(node)
            return
        asset = np.arange(len(x)) == self._branching_asset(node)
        self.waiting.append(replace(node, allowed=node.allowed & ~asset))
        self.waiting.append(replace(node, inside=node.inside | asset))

    def _beaten(self, node: Node) -> bool:
        return node.bound <= self.to_beat + GAP_TOL

    def _leave(self, node: Node) -> None:
        if node.bound > self.to_beat - TIE:
            self._left.append(node)

    def _may_be_better(self, node: Node) -> bool:
        """Whether it is not beaten, and its optimum seems to keep the rules."""
        held, holdings = node.held, self.bounding.holdings
        large = (node.found.x >= holdings.least - HELD)[held].all()
        complete = (node.allowed == node.inside).all()
        return not self._beaten(node) and bool(complete or (large and holdings.allows(held)))

    def _branching_asset(self, node: Node) -> int:
        """The largest weight, since doing without it costs most, and so is soonest ruled out."""
        x, holdings = node.found.x, self.bounding.holdings
        held, undecided = node.inside | (node.allowed & (x >= DUST)), node.allowed & ~node.inside
        # Where there is room for all, only a weight that is too small needs a decision.
        small = undecided & held & (x < holdings.least - DUST / 100)
        choice = small if small.any() and holdings.has_room_for(held) else undecided
        return int(np.lexsort((node.reduced_costs, np.where(held, x, 0).round(7), choice))[-1])
