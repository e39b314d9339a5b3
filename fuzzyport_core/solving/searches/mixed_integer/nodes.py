"""A set of choices of holdings, and quick solves that bound what it can score."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzyport_core._interrupts import check_interrupt
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.solving.engines.conic.interior_point import solve_conic
from fuzzyport_core.solving.engines.conic.optimum import line_search
from fuzzyport_core.solving.engines.conic.relaxations import relaxation, valid_at
from fuzzyport_core.solving.engines.working_set import PRICING_TOL, top, viable
from fuzzyport_core.solving.formulation.cardinality import Cardinality
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import GAP_TOL, Outcome, Program
from fuzzyport_core.solving.formulation.simplex import rebalanced

#: A node does not hold an asset with a smaller weight than this.
HELD = 1e-4
#: How many of a formula's kinks a node keeps. Fewer make its solve quicker, and its bound looser.
KINKS = 128
#: A node's working set has at least this many assets that it does not hold.
SPARE_ASSETS = 4


@dataclass(frozen=True)
class Node:
    """The portfolios that hold all of `inside`, and nothing but `allowed`."""

    inside: Mask
    allowed: Mask
    bound: float
    #: Its optimum without the rules or, until it is solved, that of a wider node.
    found: Outcome

    @property
    def held(self) -> Mask:
        return self.inside | (self.allowed & (self.found.x >= HELD))

    @property
    def reduced_costs(self) -> Floats:
        """What a unit of each asset would add to the objective."""
        return np.zeros(len(self.inside)) if self.found.reduced is None else self.found.reduced


@dataclass
class Bounding:
    program: Program
    holdings: Cardinality
    #: The effort so far. Counting it, and not the time, gives every machine the same first answer.
    solves: int = 0

    def box(self, node: Node) -> Program:
        lower = np.maximum(self.program.lower, self.holdings.least * node.inside)
        return replace(self.program, lower=lower, upper=self.program.upper * node.allowed)

    def solved(self, node: Node, to_beat: float, context: Context, kinks: int = KINKS) -> Node:
        """With a bound that is tight where `to_beat` is in doubt. On failure, as it was."""
        box, working, retries = self.box(node), node.held, 0
        relaxed = relaxation(box, x := node.found.x, kinks).penalised()
        while True:
            check_interrupt()
            reduced_costs = np.where(node.allowed & ~working, node.reduced_costs, -np.inf)
            joining = top(
                reduced_costs, SPARE_ASSETS + int(np.sum(reduced_costs > PRICING_TOL)) // 2
            )
            working = viable(box, working | joining, node.found.x)
            self.solves += 1
            if (found := solve_conic(relaxed, np.flatnonzero(working), context)) is None:
                return node
            if not valid_at(relaxed, found.x):
                # Its bound is void. Each new relaxation is tighter, and the last is exact.
                self.solves, retries = self.solves - 1, retries + 1
                x = line_search(box, rebalanced(x, box.lower, box.upper), found)
                relaxed = relaxation(box, x, kinks << retries // 3).penalised()
                continue
            node = Node(node.inside, node.allowed, min(node.bound, found.bound), found)
            in_doubt = found.objective <= to_beat + GAP_TOL < node.bound
            if not in_doubt or found.gap < GAP_TOL or (working >= node.allowed).all():
                return node
