"""What the portfolios hold with funds counted, and how that is known."""

import pandas as pd

from fuzzyport_core._text import listed, sentence
from fuzzyport_core.market.inside.contents import contents_of
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.solution import Solution

MOST_COMPANIES = 8
#: A smaller share would show as nothing.
LEAST_SHOWN = 5e-4
ESTIMATED = "A figure marked * rests in part on an estimate."


def holds_funds(universe: Universe, solution: Solution) -> bool:
    """Without funds, the weights say it all."""
    return bool(_funds_held(universe.by_name, solution))


def inside_tables(universe: Universe, solution: Solution) -> dict[str, pd.DataFrame]:
    """By title: the mix, the sectors and the largest companies."""
    universe, both = universe.by_name, {"Proposed": solution.exposure}
    both = {"Today": solution.today.exposure, **both} if solution.today else both
    contents, found = contents_of(universe), {}
    held = {row: contents.funds[row] for row in _funds_held(universe, solution)}
    sectors = [row for row, fund in held.items() if fund.sector_source.estimated]
    companies = [row for row, fund in held.items() if fund.company_source.estimated]
    guessed = {
        "mix": set(),
        "sector": {name for row in sectors for name in held[row].sectors},
        "company": {contents.register.all[k].label for k in contents.companies[companies].indices},
    }
    for field, title in (("mix", "Mix"), ("sector", "Sector"), ("company", "Company")):
        shares = pd.DataFrame({k: getattr(each, field) for k, each in both.items()}).fillna(0.0)
        size = shares.abs().max(axis=1)
        order = size if field == "mix" else size.sort_values(ascending=False, kind="stable")
        names = order.index[order >= LEAST_SHOWN][: MOST_COMPANIES if field == "company" else None]
        table = shares.loc[names].map("{:z.1%}".format)
        marked = {name: f"{name} *" for name in guessed[field]}
        table = table.rename(index=sentence if field == "mix" else marked)
        found[title] = table.reset_index(names=title)
    return {title: table for title, table in found.items() if len(table)}


def sources(universe: Universe, solution: Solution) -> list[str]:
    """A sentence for each set of funds that are known in the same way."""
    universe = universe.by_name
    contents, mix_source = contents_of(universe), universe.classes.mix_source
    alike: dict[str, list[str]] = {}
    estimated = False
    for row in _funds_held(universe, solution):
        fund, told = contents.funds[row], {str(mix_source.iloc[row]): ["mix"]}
        told.setdefault(fund.sector_source.words, []).append("sectors")
        if fund.holdings:
            told.setdefault(fund.company_source.words, []).append("companies")
        estimated |= fund.sector_source.estimated or fund.company_source.estimated
        said = "; ".join(f"{listed(fields)} from {source}" for source, fields in told.items())
        said += "" if fund.holdings else "; its companies are not known"
        alike.setdefault(said, []).append(contents.names[row])
    lines = [f"{listed(names)}: {said}." for said, names in alike.items()]
    return [ESTIMATED, *lines] if estimated else lines


def _funds_held(universe: Universe, solution: Solution) -> list[int]:
    weights = [solution.weights, *([solution.today.weights] if solution.today else [])]
    held = {name for each in weights for name in each.index[each > 0]}
    return [row for row in contents_of(universe).funds if universe.names[row] in held]
