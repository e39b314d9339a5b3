"""An asset's new name, in the data, the account, the views and the constraints."""

from dataclasses import replace

from fuzzyport_core.account.choices import Decision
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import CASH
from fuzzyport_core.session.state.setup import Setup


def with_asset_renamed(setup: Setup, old: str, new: str) -> Setup:
    new = " ".join(new.split())
    if not new or new in (CASH, *setup.dataset.names):
        raise InputError(f"Give {old} a name that no other asset has.")
    ledger, choices = setup.universe.ledger, setup.selection.account
    for entry in ledger.entries if ledger else ():
        if entry.asset == old:
            choices = choices.deciding(
                Decision(symbol=entry.symbol, treatment=entry.treatment, asset=old)
            )
    sources = setup.sources.renaming(old, new)
    views = [
        view.changed(weights=tuple((new if name == old else name, w) for name, w in view.weights))
        for view in setup.problem.forecast.views
    ]
    return replace(
        setup,
        sources=sources,
        dataset=sources.assembly.dataset,
        selection=setup.selection.changed(account=choices).renaming(old, new),
        problem=setup.forecasting(views=views).problem,
    ).keeping_what_is_held({old: new})
