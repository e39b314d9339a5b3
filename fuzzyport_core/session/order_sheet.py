"""What the investor has typed in order to get orders."""

from fuzzyport_core._record import Number, Record
from fuzzyport_core.analysis.orders import Orders, orders
from fuzzyport_core.market.dataset import Edit
from fuzzyport_core.session.setup import Setup

_COLUMNS = {"prices": "last_price", "holdings": "shares", "lots": "lot_size"}


class OrderSheet(Record):
    """Kept apart from the asset table, so that a typed price leaves the rounds as they were."""

    cash: Number = 10_000.0
    fee_rate: Number = 0.0
    fixed_fee: Number = 0.0
    edits: tuple[Edit, ...] = ()

    def figures(self, setup: Setup) -> dict[str, dict[str, float]]:
        """The typed prices, holdings and lots of the setup's assets."""
        names = set(setup.universe.names)
        return {
            keyword: {
                edit.asset: edit.value
                for edit in self.edits
                if edit.column == column and edit.asset in names and isinstance(edit.value, float)
            }
            for keyword, column in _COLUMNS.items()
        }

    def orders(self, setup: Setup) -> Orders:
        return orders(
            setup.universe,
            setup.problem,
            setup.solution,
            self.cash,
            fee_rate=self.fee_rate,
            fixed_fee=self.fixed_fee,
            **self.figures(setup),
        )
