"""The cash that there is to invest."""

from typing import Any

from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.ui.common import state, widgets


def cash_box(key: str, **options: Any) -> None:
    setup = state.setup()
    ledger, choices = setup.universe.ledger, setup.selection.account
    assert ledger is not None

    def change(cash: float | None) -> None:
        state.adopt(state.setup().choosing(choices.changed(cash=cash)), even_if_unsolved=True)

    label = f"Cash in the account ({ledger.currency})" if ledger.currency else "Cash in the account"
    ends: dict[str, Any] = {"min_value": -MOST_MONEY, "max_value": MOST_MONEY}
    widgets.number(label, key, ledger.cash, change, kind="sum", **ends, **options)
