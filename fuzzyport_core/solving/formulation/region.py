"""The set of portfolios that some rules allow."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fuzzyport_core.constraints.base import Rule
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.constraints import restrictions_of
from fuzzyport_core.notes import Note, solver
from fuzzyport_core.solving.formulation.cardinality import Cardinality
from fuzzyport_core.solving.formulation.program import Program, Row


@dataclass(frozen=True, eq=False)
class Region:
    """A program without an objective, and the holding rules beside it."""

    program: Program
    holdings: Cardinality | None
    facts: tuple[Note, ...]
    #: Whether a rule may remark on a solution. To keep the rules would keep their universe alive.
    has_remarks: bool

    @classmethod
    def of(cls, universe: Universe, rules: Sequence[Rule]) -> "Region":
        allowed = restrictions_of(universe, rules)
        floors = tuple(Row.beyond(each.formula, each.sign, each.level) for each in allowed.floors)
        holdings, upper, notes = None, allowed.upper, []
        if any(rule.on_holdings for rule in rules):
            holdings = Cardinality.of(allowed)
            upper = np.where(upper < holdings.least, 0.0, upper)
        if allowed.lacking_a_least_holding.any():
            notes.append(solver.usual_least_holding(allowed.usual_least_holding))
        notes += [note for row in floors for note in row.formula.facts]
        program = Program((), floors, allowed.lower, upper)
        has_remarks = any(type(rule).remark is not Rule.remark for rule in rules)
        return cls(program, holdings, tuple(notes), has_remarks)
