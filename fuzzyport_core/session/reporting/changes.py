"""What the proposal changes, asset by asset."""

import numpy as np
import pandas as pd

from fuzzyport_core.account.money import show_roughly
from fuzzyport_core.criteria.tax import TaxOnGains
from fuzzyport_core.market.asset_table import CASH
from fuzzyport_core.session.reporting.proposal import PROPOSED, TODAY, Proposal

_TAX = "Tax before losses"


def weights_table(proposal: Proposal) -> pd.DataFrame:
    """Assets by portfolios, with today's idle cash."""
    solution = proposal.setup.solution
    today = {TODAY: solution.today.weights} if solution.today else {}
    return pd.DataFrame(today | {PROPOSED: solution.weights}).fillna(0.0)


def change_table(proposal: Proposal, most: int = 6) -> pd.DataFrame:
    """The sales and then the purchases. Beyond the `most` largest, they are added up."""
    weights = weights_table(proposal)
    if TODAY not in weights:
        return pd.DataFrame()
    table = weights.assign(money=(weights[PROPOSED] - weights[TODAY]) * proposal.amount)
    table = table[(table["money"].abs() >= 1) & ((table.index != CASH) | (table["money"] > 0))]
    table = table.assign(tax=_taxes(proposal, table.index))
    table = table.loc[table["money"].abs().sort_values(ascending=False, kind="stable").index]
    named = table if len(table) <= most else table[: most - 2]
    rows, rest = dict[str, pd.Series](), table.drop(named.index)
    for verb, sign in (("Sell", -1), ("Buy", 1)):
        own, others = (each[sign * each["money"] > 0] for each in (named, rest))
        own, others = (pd.concat([own, others]), others[:0]) if len(others) == 1 else (own, others)
        rows |= {_action(proposal, verb, str(n)): row for n, row in own.iterrows()}
        if len(others):
            rows[f"{verb} {len(others)} more"] = others.sum()
    unit = f" ({proposal.currency})" if proposal.currency else ""
    shown = pd.DataFrame(
        {
            "Change": label,
            TODAY: f"{row[TODAY]:.1%}",
            PROPOSED: f"{row[PROPOSED]:.1%}",
            f"Amount{unit}": show_roughly(abs(row["money"]), None),
            _TAX: show_roughly(row["tax"], None) if row["money"] < 0 else "",
        }
        for label, row in rows.items()
    )
    return shown if proposal.setup.problem.tax else shown.drop(columns=_TAX, errors="ignore")


def _action(proposal: Proposal, verb: str, asset: str) -> str:
    """A fund that is bought may be new to the investor, so its class is given."""
    if asset == CASH:
        return "Keep in cash"
    kind = proposal.universe.classes.table["class"][asset]
    known = verb == "Sell" or kind == "stock"
    name = proposal.names.get(asset, asset)
    return f"{verb} {name}" if known else f"{verb} {name} ({kind.replace('_', ' ')})"


def _taxes(proposal: Proposal, assets: pd.Index) -> list[float]:
    """The tax is a sum over the assets, so each one's part is that of changing it alone."""
    if proposal.setup.problem.tax is None:
        return [0.0] * len(assets)
    names, (today, proposed) = proposal.universe.names, proposal.portfolios.values()
    tax = TaxOnGains().formula(proposal.universe).value
    return [tax(np.where(names == asset, proposed, today)) - tax(today) for asset in assets]
