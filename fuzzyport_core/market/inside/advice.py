"""What an adviser would say unasked, of today's portfolio and of the proposed one."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import connected_components

from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.account.money import show_roughly
from fuzzyport_core.market.classes.names import BREADTH_COLUMN, BROAD
from fuzzyport_core.market.inside.contents import Contents, contents_of
from fuzzyport_core.market.inside.indexes import listed_as
from fuzzyport_core.market.today import has_today, todays_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import Note, accounts, funds

#: A company is named from here on, so that one at a cap of a tenth is not.
MUCH = 0.1005
#: A smaller fund repeats nothing that matters.
LEAST_FUND = 0.02
#: Two funds repeat each other if this share of their stocks is in the same companies.
OVERLAP = 0.2


def advice(universe: Universe, x: Floats) -> list[Note]:
    """Nothing for a study of single assets, whose weights say it all."""
    if not universe.memo.get("worth advice", lambda: _worth_advice(universe)):
        return []
    contents = contents_of(universe)
    today = todays_weights(universe, "Advice") if has_today(universe) else None
    now, notes = 0 * x if today is None else today, list[Note]()
    holds_funds = bool((x + now) @ contents.is_fund > 0)
    if today is not None and holds_funds:
        notes.append(funds.share_in_stocks(*(float(w @ contents.mix[:, 0]) for w in (today, x))))
    if today is not None or holds_funds:
        before = universe.memo.get("large today", lambda: _large(contents, now))
        if any(large := (before, _large(contents, x))):
            notes.append(funds.much_in_one_company(*large))
    return [*notes, *_repeats(universe, today, x), *_costs(universe, today, x)]


def _worth_advice(universe: Universe) -> bool:
    """Told without the assets' classes, which each window of a backtest would guess anew."""
    if any(note.is_a(accounts.mostly_outside) for note in universe.facts):
        return False
    if has_today(universe) or universe.funds or "expense_ratio" in universe.assets:
        return True
    return any(map(listed_as, universe.names.tolist()))


def _large(contents: Contents, x: Floats) -> list[str]:
    shares = x @ contents.companies
    found = ((-shares[k], contents.register.all[k].label) for k in np.flatnonzero(shares > MUCH))
    return [f"{label} ({-share:.1%})" for share, label in sorted(found)]


def _repeats(universe: Universe, today: Floats | None, x: Floats) -> Iterator[Note]:
    contents = contents_of(universe)

    def sets(weights: Floats) -> list[tuple[int, ...]]:
        held = tuple(np.flatnonzero(contents.is_fund & (weights >= LEAST_FUND)).tolist())
        if len(held) < 2:
            return []
        return universe.memo.get(("repeats", held), lambda: _alike(universe, held))

    before, after = [] if today is None else sets(today), sets(x)
    for rows in dict.fromkeys([*before, *after]):
        # What is left of today's set is no news.
        if rows not in before and any(set(rows) < set(each) for each in before):
            continue
        when = "which you hold" if rows in before else "in the proposal"
        guessed = [row for row in rows if contents.funds[row].company_source.estimated]
        yield funds.funds_repeat(contents.names[list(rows)], contents.names[guessed], when)


def _alike(universe: Universe, held: tuple[int, ...]) -> list[tuple[int, ...]]:
    """Sets of funds on one index, or with much in the same companies."""
    contents, broad = contents_of(universe), universe.classes.table[BREADTH_COLUMN] == BROAD
    # A narrow fund is surely not the broad market that it is estimated as.
    rows = [
        row
        for row in held
        if contents.mix[row, 0] > 0
        and (broad.iloc[row] or not contents.funds[row].company_source.estimated)
    ]
    if len(rows) < 2:
        return []
    shares = contents.companies[rows].toarray() / contents.mix[rows, :1]
    index = np.array([contents.funds[row].index or f"{row}" for row in rows])
    linked: Mask = np.array([np.minimum(each, shares).sum(axis=1) >= OVERLAP for each in shares])
    count, labels = connected_components(linked | (index[:, None] == index), directed=False)
    found = (tuple(np.array(rows)[labels == k].tolist()) for k in range(count))
    return [each for each in found if len(each) > 1]


def _costs(universe: Universe, today: Floats | None, x: Floats) -> Iterator[Note]:
    ratios, ledger = contents_of(universe).expense_ratios, universe.ledger
    held = (x if today is None else x + today) > 0
    if not (ratios[held] > 0).any():
        return

    def cost(weights: Floats) -> str:
        share = float(weights @ np.nan_to_num(ratios))
        if ledger is None or today is None:
            return percent(share)
        return f"{show_roughly(share * ledger.to_allocate, ledger.currency)} ({percent(share)})"

    charging = universe.classes.among("stock_fund", "mixed_fund", "bond", "commodity")
    unknown = contents_of(universe).names[held & charging & np.isnan(ratios)]
    yield funds.fund_costs("" if today is None else cost(today), cost(x), unknown)
