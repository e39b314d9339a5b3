"""Opening sessions of earlier formats.

Format 1 kept no files and had no account. Holdings were a `shares` column of the asset table, or
typed beside the orders. They become typed positions, and the data becomes a source that files can
be added to.

Format 2 kept the sum of the accounts, without costs, and the files that it came from. Those are
read again. The accounts take the sum's place only if they add up to it, so that every weight, edit
and decision still means what it did.
"""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from fuzzyport_core.account.household import Household
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import account_in
from fuzzyport_core.market.dataset import Dataset, Edit, Selection, with_edits
from fuzzyport_core.market.today import has_today, todays_weights
from fuzzyport_core.sources.reading.options import Doubt
from fuzzyport_core.sources.sources import Sources
from fuzzyport_core.sources.upload import Upload

#: Format 1 wrote this where no cash had been typed.
UNTYPED_CASH = 10_000
#: What format 2 did without asking.
_AS_THEN = {"bad_lots": "unknown", "repeated_list": "add"}


def to_format_2(stored: dict[str, Any], bulk: list[Any]) -> list[Sources]:
    """Rewrites `stored`, and adds to `bulk`, so that both are as format 2 has them."""
    sheet = stored["order_sheet"]
    typed = [Edit.from_dict(e) for e in sheet["edits"] if e["column"] == "shares" and "value" in e]
    sheet["edits"] = [each for each in sheet["edits"] if each["column"] != "shares"]
    sheet["cash"] = None if sheet["cash"] == UNTYPED_CASH else sheet["cash"]
    sources: list[Sources] = []
    made: dict[tuple[int, Household | None], tuple[int, int]] = {}
    for setup in (stored["current"], *stored["rounds"]):
        dataset, selection = bulk[setup["data"]], Selection.from_dict(setup["selection"])
        beside = [edit for edit in typed if edit.asset in dataset.names]
        held = selection.changed(edits=with_edits(selection.edits, beside))
        account = account_in(dataset.edited_table(held))
        if (key := (setup["data"], account)) not in made:
            base = _without_holdings(dataset, account)
            bulk.append(replace(base, account=account) if account else base)
            sources.append(Sources(base, typed=account))
            made[key] = len(bulk) - 1, len(sources) - 1
        setup["data"], setup["sources"] = made[key]
        edits = [edit for edit in selection.edits if edit.column != "shares"]
        edits += _old_start_of_turnover(setup["problem"], dataset, selection)
        cash = sheet["cash"] if account else None
        setup["selection"] = selection.changed(edits=edits, account={"cash": cash}).to_dict()
    return sources


def _without_holdings(dataset: Dataset, account: Household | None) -> Dataset:
    if dataset.table is None or "shares" not in dataset.table:
        return dataset
    table = dataset.table.drop(columns="shares")
    if "last_price" in table and account:
        held = table.index.isin([each.symbol for each in account.positions])
        table["last_price"] = table["last_price"].mask(held)
    return replace(dataset, table=table[table.index.isin(dataset.names)])


def _old_start_of_turnover(
    problem: dict[str, Any], dataset: Dataset, selection: Selection
) -> list[Edit]:
    """Turnover knew of no cash, nor of shares typed beside the orders, and keeps its answer."""
    measured = (*problem["goals"], *problem["constraints"]["bounds"])
    universe = dataset.universe(selection)
    if all(each["criterion"] != "turnover" for each in measured) or not has_today(universe):
        return []
    if universe.assets.reindex(columns=["current_weight"]).notna().any(axis=None):
        return []
    weights = pd.Series(todays_weights(universe, "Turnover"), universe.names)
    return [
        Edit(asset=str(name), column="current_weight", value=w) for name, w in weights.items() if w
    ]


def to_format_3(stored: dict[str, Any], sources: list[Sources], bulk: list[Any]) -> None:
    """Rewrites all three, so that each sum gives way to the accounts that its files hold."""
    made: dict[tuple[int, int], int] = {}
    for setup in (stored["current"], *stored["rounds"]):
        if (key := (setup["data"], setup["sources"])) not in made:
            dataset, made[key] = bulk[key[0]], key[0]
            if dataset.account and (found := _giving(dataset.account, sources[key[1]])):
                sources[key[1]] = found
                bulk.append(replace(dataset, account=found.assembly.dataset.account))
                made[key] = len(bulk) - 1
        setup["data"] = made[key]


def _giving(pooled: Household, sources: Sources) -> Sources | None:
    """The sources, if need be with answers to questions that were not asked then."""
    if not sources.files:
        return None
    with suppress(InputError):
        for _ in range(len(_AS_THEN) + 1):
            assembly = sources.assembly
            if assembly.dataset.account and _sum_of(assembly.dataset.account) == _sum_of(pooled):
                return sources
            files = (_as_then(each, assembly.troubles.get(each)) for each in sources.files)
            if (answered := tuple(files)) == sources.files:
                break
            sources = replace(sources, files=answered)
    return None


def _as_then(upload: Upload, trouble: InputError | None) -> Upload:
    if not (isinstance(trouble, Doubt) and trouble.option in _AS_THEN):
        return upload
    answer = {trouble.option: _AS_THEN[trouble.option]}
    return upload.changed(options=upload.options.changed(**answer))


def _sum_of(household: Household) -> object:
    held = {
        each.symbol: (each.shares, each.price, each.value and round(each.value, 2), each.derivative)
        for each in household.positions
    }
    return held, round(household.cash or 0.0, 2), household.currency
