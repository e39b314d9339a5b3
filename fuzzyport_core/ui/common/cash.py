"""The cash that there is to invest."""

from typing import Any

from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.ui.common import state, widgets
from fuzzyport_core.ui.common.accounts import choices, choose


def cash_box(key: str, **options: Any) -> None:
    ledger = state.setup().universe.ledger
    assert ledger is not None

    def change(cash: float | None) -> None:
        listed = [each.changed(cash=None) for each in choices().corrections]
        choose(choices().changed(cash=cash, **({"corrections": listed} if cash is None else {})))

    label = f"Cash in the account ({ledger.currency})" if ledger.currency else "Cash in the account"
    ends: dict[str, Any] = {"min_value": -MOST_MONEY, "max_value": MOST_MONEY}
    widgets.number(label, key, ledger.cash, change, kind="sum", **ends, **options)
