"""Orders as tables to read, and as files for a broker."""

from functools import partial

import numpy as np
import pandas as pd

from fuzzyport_core.account.money import show_money, show_price
from fuzzyport_core.analysis.orders.result import AccountOrders, Orders
from fuzzyport_core.session.reporting.csv_text import to_csv


def orders_csv(placed: Orders, account: AccountOrders | None = None) -> str:
    """Trades alone, so that every row can go to a broker. Several accounts get a column."""
    accounts = [account] if account else placed.accounts
    table = pd.concat([each.table.assign(account=each.name, lots=_lots(each)) for each in accounts])
    written = {
        "asset": table.index,
        "action": np.where(table["shares"] > 0, "buy", "sell"),
        "shares": table["shares"].abs().map("{:.15g}".format),
        "price": table["price"].map(partial(show_price, grouped=False)),
        "amount": table["amount"].abs(),
        "fee": table["fee"],
        "currency": placed.currency or "",
        **({"account": table["account"]} if len(accounts) > 1 else {}),
        **({"lots": table["lots"]} if table["lots"].any() else {}),
    }
    return to_csv(pd.DataFrame(written), decimals=2)


def trades_table(placed: Orders, account: AccountOrders) -> pd.DataFrame:
    table, unit = account.table, _unit(placed)
    shown = {
        "Action": np.where(table["shares"] > 0, "Buy", "Sell"),
        "Asset": _named(placed, table.index),
        "Shares": table["shares"].abs().map(_shares),
        f"Price{unit}": table["price"].map(_price),
        f"Amount{unit}": table["amount"].abs().map("{:,.2f}".format),
    }
    if placed.table["fee"].any():
        shown[f"Fee{unit}"] = table["fee"].map("{:,.2f}".format)
    return pd.DataFrame(shown)


def lots_table(placed: Orders, account: AccountOrders) -> pd.DataFrame:
    """Empty where the choice of lots changes no tax."""
    lots, unit = account.sold_lots if account.kind == "taxable" else (), _unit(placed)
    return pd.DataFrame(
        {
            "Lot sold": _named(placed, pd.Index([lot.symbol for lot in lots])),
            "Acquired": [str(lot.acquired or "unknown") for lot in lots],
            "Shares": [_shares(lot.shares) for lot in lots],
            f"Cost{unit}": [show_money(lot.cost, None) for lot in lots],
            f"Gain{unit}": [show_money(lot.gain, None) for lot in lots],
            "Term": ["short" if lot.short_term else "long" for lot in lots],
        }
    )


def afterwards_table(placed: Orders) -> pd.DataFrame:
    table = placed.table
    shown = {
        "Asset": _named(placed, table.index),
        "Shares afterwards": table["shares_after"].map(_shares),
        "Weight": table["weight"].map("{:.2%}".format),
        "Target": table["target"].map("{:.2%}".format, na_action="ignore").fillna(""),
    }
    return pd.DataFrame(shown)


def _lots(account: AccountOrders) -> list[str]:
    """For each order, the dated lots to name to the broker, since the bill depends on them."""
    lots = [lot for lot in account.sold_lots if lot.acquired and account.kind == "taxable"]
    return [
        "; ".join(f"{lot.shares:.15g} of {lot.acquired}" for lot in lots if lot.symbol == symbol)
        for symbol in account.table.index
    ]


def _named(placed: Orders, symbols: pd.Index) -> list[str]:
    return [f"{placed.names[each]} ({each})" if each in placed.names else each for each in symbols]


def _price(price: float) -> str:
    """A price that comes from a value and a number of shares may have endless digits."""
    return show_price(round(price, 4) if price >= 10 else price)


def _unit(placed: Orders) -> str:
    return f" ({placed.currency})" if placed.currency else ""


def _shares(count: float) -> str:
    return f"{count:,.12g}"
