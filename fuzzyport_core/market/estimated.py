"""A position with no history follows its mix, at its list's price.

It follows the history's own broad funds if there are any. Otherwise all assets go onto the bundled
classes, since returns of two different ages cannot stand side by side.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fuzzyport_core.account.household import Household
from fuzzyport_core.account.ledger import Entry
from fuzzyport_core.errors import InputError
from fuzzyport_core.market import made_up
from fuzzyport_core.market.asset_table import spelt_as
from fuzzyport_core.market.class_history import BILLS, BONDS, STOCKS, class_returns
from fuzzyport_core.market.classes.clue import NO_CLUE
from fuzzyport_core.market.classes.names import BROAD, CLASS_COLUMN
from fuzzyport_core.market.prices import last_prices
from fuzzyport_core.market.today import risky
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import estimates as notes
from fuzzyport_core.notes import files, market_data

if TYPE_CHECKING:
    from fuzzyport_core.market.dataset import Dataset, Selection

#: The asset table's column that marks a history as made up.
ESTIMATED = "estimated"
#: What a broad bond fund swings by in a year.
BROAD_BOND_VOLATILITY = 0.055
_ODD = (
    market_data.likely_split,
    market_data.likely_change_of_unit,
    market_data.extreme_jump,
    market_data.constant_series,
)


def estimated_assets(universe: Universe) -> pd.Index:
    marked = universe.assets.reindex(columns=[ESTIMATED])[ESTIMATED]
    return universe.names[marked.isin([True])]


def is_made_up(universe: Universe) -> bool:
    return universe.real is not None or not estimated_assets(universe).empty


def without_own_risks(universe: Universe) -> pd.DataFrame:
    """The returns, where those that follow the history's broad funds have no noise."""
    returns, guessed = universe.returns, estimated_assets(universe)
    assert returns is not None
    if len(guessed) and (broad := _broad_funds(universe)):
        parts = returns[broad].to_numpy()
        moves = parts - parts.mean(axis=0)
        returns[guessed] = parts @ np.linalg.lstsq(moves, returns[guessed].to_numpy())[0]
    return returns


def is_a_bare_table(dataset: "Dataset") -> bool:
    """Beside lists, an asset table with no figures of return or risk only describes positions."""
    if dataset.table is None or dataset.history is not None or dataset.covariance is not None:
        return False
    return bool(dataset.account) and dataset.table.filter(regex="return").empty


def without_estimates(dataset: "Dataset", selection: "Selection") -> Universe:
    """The reserve waits, since it may be more than the money that has a history."""
    plain = _for_the_dataset(dataset, selection)
    if is_a_bare_table(dataset):
        dataset = replace(dataset, kind="returns", history=class_returns(), table=None)
        plain = plain.changed(edits=(), left_out=())
    try:
        return dataset.universe(plain)
    except InputError:
        return dataset.universe(plain.changed(account=plain.account.changed(reserve=0.0)))


def _for_the_dataset(dataset: "Dataset", selection: "Selection") -> "Selection":
    """Without what it says of positions that are not among the dataset's assets."""
    account = dataset.account or Household()
    others = {each.symbol for each in account.positions}.difference(dataset.names)
    return selection.changed(
        estimate_missing=False,
        edits=[each for each in selection.edits if each.asset not in others],
        left_out=[each for each in selection.left_out if each not in others],
    )


def lacking_a_history(known: Universe, selection: "Selection") -> list[Entry]:
    """But for those that the investor has decided on or left out, and those with no price."""
    settled = {*(each.symbol for each in selection.account.decisions), *selection.left_out}
    return [
        each
        for each in (known.ledger.entries if known.ledger else ())
        if each.treatment == "leave"
        and each.symbol not in settled
        and not (each.position.derivative or each.position.short)
        and (each.price or 0) > 0
    ]


def with_estimates(dataset: "Dataset", selection: "Selection") -> "tuple[Dataset, Selection]":
    """A dataset in which those positions are assets, and the selection that goes with it."""
    known = without_estimates(dataset, selection)
    bare, missing = is_a_bare_table(dataset), lacking_a_history(known, selection)
    missing = [each for each in missing if bare or each.symbol not in dataset.names]
    own = _for_the_dataset(dataset, selection)
    if not missing:
        return dataset, own
    symbols = pd.Index([each.symbol for each in missing])
    given = spelt_as(dataset.edited_table(selection), symbols).reindex(symbols)
    rows = given.dropna(axis=1, how="all").combine_first(_rows(missing))
    guessed = replace(
        Universe.from_assets(rows.drop(columns="shares", errors="ignore")), funds=dataset.funds
    )
    said = [notes.estimated(each.label for each in missing)]
    if len(unknown := guessed.names[guessed.classes.table["source"] == NO_CLUE]):
        said.append(notes.taken_for_stocks(unknown))
    if (
        not (dataset.example or bare)
        and dataset.covariance is None
        and (broad := _broad_funds(known))
    ):
        table = pd.concat([dataset.edited_table(own).drop(rows.index, errors="ignore"), rows])
        history = _beside(dataset, broad, guessed, known)
        odd = (note for note in known.facts if note.is_a(*_ODD))
        more = replace(dataset, history=history, table=table, facts=(*dataset.facts, *odd, *said))
        return more, own.changed(edits=())
    classes = _onto_the_classes(dataset, known, guessed, dataset.household(own))
    kept: dict[str, object] = {
        "account": selection.account,
        "risk_free_rate": selection.risk_free_rate,
    }
    if dataset.history is not None and dataset.history.equals(class_returns()):
        kept |= {"start": selection.start, "end": selection.end}
    return replace(classes, facts=(*said, *classes.facts)), selection.from_dict(kept)


def without_false_alarms(universe: Universe, estimated: "Dataset", given: "Dataset") -> Universe:
    """A made-up history's jumps are no splits. What was odd in the real one is among its facts."""
    if estimated is given:
        return universe
    own = (note for note in universe.facts if note in estimated.facts or not note.is_a(*_ODD))
    return replace(universe, facts=tuple(own), real=estimated.real)


def _rows(entries: list[Entry]) -> pd.DataFrame:
    return pd.DataFrame(
        {"name": each.position.name, "last_price": each.price, ESTIMATED: True} for each in entries
    ).set_axis([each.symbol for each in entries])


def _broad_funds(known: Universe) -> list[str]:
    """The history's stock fund and its bond fund that are most like the whole of each market."""
    if known.returns is None or len(known.returns) < made_up.FEWEST_ROWS:
        return []
    stocks, bonds = made_up.market_fund(known), known.names[known.classes.among("bond")]
    swings = known.returns[bonds].std() * known.periods_per_year**0.5
    apart = (swings / BROAD_BOND_VOLATILITY).where(swings > 0).map(np.log).abs().dropna()
    usable = apart[apart < np.log(2)].round(6).sort_index()
    return [stocks, str(usable.idxmin())] if stocks and len(usable) else []


def _beside(
    dataset: "Dataset", broad: list[str], guessed: Universe, known: Universe
) -> pd.DataFrame:
    """The history, with a column for each guessed asset on the broad funds' dates."""
    assert dataset.history is not None
    given, per_year = dataset.history[broad].dropna(), known.periods_per_year
    lengths = [1.0, known.classes.table["length"][broad[1]] or 1.0]
    if dataset.kind == "returns":
        parts = given.set_axis(["stocks", "bonds"], axis=1) / lengths
        return dataset.history.join(made_up.by_their_mix(guessed, parts, per_year))
    given = given[(given > 0).all(axis=1)]
    if isinstance(given.index, pd.DatetimeIndex):
        # The history's own rows, which a resampled universe does not have.
        per_year = (len(given) - 1) / max((given.index[-1] - given.index[0]).days / 365.25, 1e-3)
    parts = given.pct_change().iloc[1:].set_axis(["stocks", "bonds"], axis=1) / lengths
    growth = (1 + made_up.by_their_mix(guessed, parts, per_year)).cumprod()
    growth = growth.reindex(given.index, fill_value=1.0)
    return dataset.history.join(growth / growth.iloc[-1] * guessed.assets["last_price"])


def _onto_the_classes(
    dataset: "Dataset", known: Universe, guessed: Universe, account: Household
) -> "Dataset":
    """An example's assets are not the investor's to buy, so only those that are held stay."""
    assert known.ledger is not None
    history = class_returns()
    parts = history[[STOCKS, BONDS, BILLS]].set_axis(["stocks", "bonds", "cash"], axis=1)
    held = {each.asset for each in known.ledger.entries}
    is_own = not (dataset.example or is_a_bare_table(dataset))
    names = [n for n in known.names[risky(known)] if n in held or is_own]
    prices = last_prices(known).loc[names]
    table = known.assets.loc[names].drop(columns="shares", errors="ignore")
    table[CLASS_COLUMN] = known.classes.table["class"][names]
    table["last_price"] = prices["price"]
    returns = made_up.by_their_history(known, names, parts)
    returns = returns.join(made_up.by_their_mix(guessed, parts, 1.0, apart_from=returns))
    lacking = _classes_lacking(known, names, guessed).drop(returns.columns, errors="ignore")
    facts = [
        note for note in known.facts if note in dataset.facts or note not in known.ledger.facts
    ]
    if known.account_currency not in (None, "USD"):
        facts.append(notes.classes_in_any_currency(known.account_currency))
    if not names:
        facts = [note for note in facts if not note.is_a(files.demonstration)]
    elif (days := prices["date"].dropna()).size:
        facts.append(notes.prices_of(days.min().date().isoformat()))
    return type(dataset)(
        dataset.title,
        "returns",
        returns.join(history[lacking.index]),
        pd.concat([table, guessed.assets, lacking]),
        market=history[STOCKS],
        facts=(*([notes.onto_the_classes()] if names else []), *facts),
        account=account,
        currency=known.account_currency,
        funds=dataset.funds,
        real=known,
    )


def _classes_lacking(known: Universe, names: list[str], guessed: Universe) -> pd.DataFrame:
    """Without a broad fund of a kind, its class is on offer, so that there is a way to hold it."""
    classes = pd.concat([known.classes.table.loc[names], guessed.classes.table])
    present = set(classes["class"][classes["breadth"] == BROAD])
    on_offer = pd.DataFrame(
        {"name": ["A broad stock fund", "A broad bond fund"], CLASS_COLUMN: ["stock_fund", "bond"]},
        [STOCKS, BONDS],
    )
    on_offer["last_price"] = 1.0
    return on_offer[~on_offer[CLASS_COLUMN].isin(present)]
