"""Each asset's class and mix, from the best evidence."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.market.classes import funds
from fuzzyport_core.market.classes.behaviour import Behaviour, behaviour
from fuzzyport_core.market.classes.clue import NAME, NO_CLUE, SOME_FUND, SOME_STOCKS, Clue
from fuzzyport_core.market.classes.clue import TYPED as TYPED
from fuzzyport_core.market.classes.moves import Moves
from fuzzyport_core.market.classes.names import BROAD, CLASS_LABELS, NARROW, SINGLES
from fuzzyport_core.market.classes.stated import Stated, stated
from fuzzyport_core.market.holdings import PARTS

if TYPE_CHECKING:
    from fuzzyport_core.market.universe import Universe

#: Fewer rows tell nothing. Ten years of days tell a class as well as more, and bound the memory.
FEWEST_ROWS, MOST_ROWS = 6, 2600


@dataclass(frozen=True, eq=False)
class Classes:
    #: By asset: its `class`, the `source` of that, its `breadth`, whether it is `leveraged` (or
    #: inverse), whether it is a fund of the whole `market`, and the `length` of its bonds. That
    #: is from its ticker or name, and times its share in bonds is its exposure to ten-year ones.
    table: pd.DataFrame
    #: Assets by `PARTS`. Each row adds up to 1, and only a leveraged fund's has a negative part.
    mix: pd.DataFrame
    #: By asset, how its mix is known, to follow "from".
    mix_source: pd.Series
    #: Assets by two: the portfolios that move as one unit of stocks, and of ten-year bonds.
    factors: Floats
    #: Whether the first of those is a fund that is known to be the whole market.
    known_market: bool
    #: The asset table's column for the classes, which may be yet to come.
    column: str
    #: Set where the asset table has a class or a share in stocks that cannot be meant.
    fault: str | None = None

    def among(self, *classes: str) -> Mask:
        return np.isin(self.table["class"].to_numpy(dtype=object), classes)

    @property
    def leveraged(self) -> Mask:
        return self.table["leveraged"].to_numpy(dtype=bool)

    @property
    def has_funds(self) -> bool:
        """Whether stocks can be held without a bet on a few companies."""
        broad = self.table["breadth"].to_numpy() == BROAD
        return bool((self.among("stock_fund", "mixed_fund") & broad).any())


def classes_of(universe: "Universe") -> Classes:
    said, names = stated(universe), universe.names
    seen = _seen(universe, said)
    stands_for_it = seen.stocks == 1
    rows = [
        (
            clue.kind,
            clue.source,
            NARROW if _is_narrow(clue) else BROAD,
            clue.leverage != 1,
            clue.kind == "stock_fund"
            and not _is_narrow(clue)
            and (listing in funds.WHOLE_MARKET or bool(chosen)),
            {"bond": length, "cash": 0.0}.get(str(clue.kind), 1.0),
        )
        for clue, listing, length, chosen in zip(
            seen.clues, said.listings, said.lengths, stands_for_it, strict=True
        )
    ]
    return Classes(
        pd.DataFrame(rows, names, ["class", "source", "breadth", "leveraged", "market", "length"]),
        pd.DataFrame([clue.parts for clue in seen.clues], names, list(PARTS), dtype=float),
        pd.Series([clue.mix_source or clue.source for clue in seen.clues], names, name="source"),
        np.column_stack([seen.stocks, seen.bonds]),
        seen.known_market,
        said.column,
        said.fault,
    )


def _is_narrow(clue: Clue) -> bool:
    return clue.kind in SINGLES or clue.leverage != 1 or (clue.kind == "stock_fund" and clue.narrow)


def _seen(universe: "Universe", said: Stated) -> Behaviour:
    """A made-up history and a covariance table show how assets move, but tell no class."""
    returns, per_year, market = universe.returns, universe.periods_per_year, None
    made_up = universe.assets.reindex(columns=["estimated"])["estimated"].isin([True]).to_numpy()
    untold = made_up
    if returns is not None and len(returns) >= FEWEST_ROWS:
        moves = Moves.of(returns.to_numpy()[-MOST_ROWS:], per_year)
        if universe.market is not None and np.ptp(series := universe.market.to_numpy()) > 1e-12:
            market = Moves.of(series[-MOST_ROWS:, None], per_year).rows[:, 0]
    elif universe.covariance is not None:
        moves, untold = Moves.of_covariance(universe.covariance.to_numpy()), np.ones_like(made_up)
    else:
        none = np.zeros(len(made_up))
        return Behaviour([_settled(clue) for clue in said.clues], none, none, known_market=False)
    clues = [_settled(clue) if untold[i] else clue for i, clue in enumerate(said.clues)]
    # A real history stands for bonds before a made-up one does.
    listings = [
        None if made_up[i] and listing in funds.BOND_LENGTHS else listing
        for i, listing in enumerate(said.listings)
    ]
    seen = behaviour(moves, market, clues, listings)
    for i in np.flatnonzero(made_up & (seen.bonds != 0)):
        # It was made to its length, so that need not be guessed from its swings.
        if clues[i].kind == "bond" and (length := clues[i].parts[1] * said.lengths[i]):
            seen.bonds[i] = 1 / length
    return replace(seen, clues=[clues[i] if untold[i] else c for i, c in enumerate(seen.clues)])


def _settled(clue: Clue) -> Clue:
    if clue.kind in CLASS_LABELS:
        return clue
    kind = "stock_fund" if clue.kind == SOME_FUND else "stock"
    return replace(clue, kind=kind, source=NAME if clue.kind == SOME_STOCKS else NO_CLUE)
