"""What the investor has typed in order to get orders."""

from fuzzyport_core._record import Flag, Number, Record
from fuzzyport_core.analysis.orders.orders import orders
from fuzzyport_core.analysis.orders.result import Orders
from fuzzyport_core.analysis.orders.sheet import price_sheet
from fuzzyport_core.market.dataset import Edit
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution

_COLUMNS = {"prices": "last_price", "lots": "lot_size"}


class OrderSheet(Record):
    """Kept apart from the asset table, so that a typed price leaves the rounds as they were."""

    fee_rate: Number = 0.0
    fixed_fee: Number = 0.0
    fractional: Flag = False
    min_order: Number = 0.0
    edits: tuple[Edit, ...] = ()

    def figures(self, universe: Universe) -> dict[str, dict[str, float]]:
        """The typed prices and lots of the securities in this data."""
        names = set(price_sheet(universe).index)
        return {
            keyword: {
                edit.asset: edit.value
                for edit in self.edits
                if edit.column == column and edit.asset in names and isinstance(edit.value, float)
            }
            for keyword, column in _COLUMNS.items()
        }

    def orders(
        self, universe: Universe, problem: Problem, solution: Solution, cash: float | None
    ) -> Orders:
        """`cash` serves where there is no account."""
        return orders(
            universe,
            problem,
            solution,
            None if universe.ledger else cash,
            fee_rate=self.fee_rate,
            fixed_fee=self.fixed_fee,
            fractional=self.fractional,
            min_order=self.min_order,
            **self.figures(universe),
        )
