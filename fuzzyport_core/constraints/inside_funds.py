"""How much of each asset lies in a group, once what funds hold is counted."""

from collections.abc import Iterable, Iterator

import numpy as np

from fuzzyport_core._text import listed, unknown
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.constraints.keys import GroupKeys
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.classes.names import CLASS_COLUMN
from fuzzyport_core.market.holdings import PARTS
from fuzzyport_core.market.inside.contents import SECTOR_NAMES, contents_of
from fuzzyport_core.market.inside.sectors import SECTORS, sector_named, sector_of
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import Note, funds

SECTOR, COMPANY = "sector", "company"
WITH_FUNDS = "with funds counted"
#: The classes that a fund can be part of, with their places in the mix.
_IN_THE_MIX = {"stock": "stocks", "bond": "bonds", "cash": "cash"}
#: A fund whose known companies make up less of its stocks has told only its largest.
_WHOLE = 0.9


def shares_inside(universe: Universe, column: str, value: object) -> Floats:
    key = ("inside", column, str(value))
    return universe.memo.get(key, lambda: _shares(universe, column, str(value)))


def _shares(universe: Universe, column: str, value: str) -> Floats:
    contents = contents_of(universe)
    if column == SECTOR:
        return _in_sector(universe, value)
    if column == COMPANY:
        number = contents.register.find(value)
        if number is not None and (shares := contents.company(number)).any():
            return shares
        held = (contents.register.all[k] for k in np.unique(contents.companies.indices))
        names = [word for each in held for word in (each.label, each.name) if word]
        raise InputError(
            f"{unknown(COMPANY, value, names)} A company counts if it is one of the assets, or "
            "among a fund's known holdings. The issuer's file lists them all."
        )
    if column == CLASS_COLUMN and (part := _IN_THE_MIX.get(value, value)) in PARTS:
        return contents.mix[:, PARTS.index(part)]
    raise InputError(
        f"What funds hold is not known by {column} '{value}'. It is known by {SECTOR}, by "
        f"{COMPANY}, and by {CLASS_COLUMN} for {listed(_IN_THE_MIX)}. Limit one of those, or do "
        "not count funds."
    )


def _in_sector(universe: Universe, value: str) -> Floats:
    if (sector := sector_named(value)) is None:
        if whole := sector_of(value):
            raise InputError(
                f"What funds hold is known only by whole sectors, and '{value}' is none. Limit "
                f"'{whole}', or do not count funds."
            )
        raise InputError(unknown("sector", value, SECTORS))
    contents = contents_of(universe)
    labels = universe.assets.reindex(columns=[SECTOR])[SECTOR].tolist()
    # A bond that the table puts in the sector counts too, as it does without the funds.
    typed = np.array([sector_of(str(label)) == sector for label in labels])
    shares = contents.sectors[:, SECTOR_NAMES.index(sector)]
    return np.where(typed & ~contents.is_fund, 1.0, shares)


def can_count_funds(column: str, value: object) -> bool:
    return column == SECTOR and sector_named(str(value)) is not None


def funds_add_to(universe: Universe, column: str, value: object) -> bool:
    """Whether any fund holds part of the group."""
    return bool(shares_inside(universe, column, value)[contents_of(universe).is_fund].any())


def without_sector(universe: Universe) -> Mask:
    """The assets that could be in any sector: stocks, and funds of one such stock."""
    contents = contents_of(universe)
    unlabelled = universe.assets.reindex(columns=[SECTOR])[SECTOR].isna().to_numpy()
    found: Mask = unlabelled & (contents.sectors[:, -1] > _WHOLE * abs(contents.mix[:, 0]))
    return found


def gaps(universe: Universe, groups: Iterable[GroupKeys], x: Floats) -> Iterator[Note]:
    """Where limits that count funds rest on an estimate, or cannot see all that `x` holds."""
    groups = [each for each in groups if each.inside_funds and each.column != CLASS_COLUMN]
    if not groups:
        return
    contents = contents_of(universe)
    names = contents.names
    held = {row: fund for row, fund in contents.funds.items() if x[row] > 0}
    guessed = set[int]()
    if any(group.column == SECTOR for group in groups):
        guessed |= {row for row, fund in held.items() if fund.sector_source.estimated}
        if (blank := (x > 0) & without_sector(universe)).any():
            yield funds.sectors_unknown(names[blank])
    for group in groups:
        if group.column == COMPANY:
            guessed |= {row for row, fund in held.items() if fund.company_source.estimated}
            shares = shares_inside(universe, COMPANY, group.value)
            known = universe.memo.get("known shares", lambda: contents.companies.sum(axis=1))
            partly = [r for r in held if not shares[r] and known[r] < _WHOLE * contents.mix[r, 0]]
            if contents.register.is_among_the_largest(contents.register.find(str(group.value))):
                partly = [row for row in partly if not held[row].index]
            if partly:
                yield funds.only_largest_known(str(group.value), names[partly])
    if guessed:
        yield funds.limit_on_estimates(names[sorted(guessed)])
