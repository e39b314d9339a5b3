"""The forecast from rates: its record over decades, and what it and a life's plan cost in time."""

from collections.abc import Iterator
from typing import Any

from benchmarks import data
from benchmarks.measure import Result, in_turn, within
from benchmarks.promises import what_if
from fuzzyport_core import Problem, project, solve, sustainable_spending
from tests.countries import COUNTRIES, MIXES, record
from tests.households import the_household

RATES = {"name": "rates", "cash_rate": 0.037, "bond_yield": 0.044}
FLOWS = [{"amount": 20_000, "last": 4}, {"amount": 36_000, "first": 7}]


def decades() -> Iterator[str]:
    if not COUNTRIES.exists():
        yield "The record over decades needs the public data."
        return
    for forecast in ("rates", "tempered"):
        for label, stocks in MIXES.items():
            miss, held = record(forecast, stocks)
            yield f"{forecast}, {label}: missed by {100 * miss:.2f} points, held in {held:.0%}"


def _asked(forecast: dict[str, Any], hope: float) -> Problem:
    goals = [
        {"criterion": "return", "aspiration": hope, "limit": 0.04},
        {"criterion": "bad_year", "aspiration": 0.02, "limit": 0.15},
    ]
    return Problem.from_dict({"goals": goals, "forecast": forecast})


def costs() -> Iterator[Result]:
    universe, history = the_household(), {"name": "history"}

    def under_history(hope: float, _: object) -> None:
        solve(universe, _asked(history, hope))

    hopes = [0.07 + 0.0005 * k for k in range(41)]
    times = in_turn(hopes, lambda hope: solve(universe, _asked(RATES, hope)), under_history)
    yield within("What-if under `rates`, the household", times, "under `history`", None)
    for assets in (data.thirty(), data.stocks_and_funds(), data.sp457()):
        yield what_if(assets, "rates", None)

    asked, before = _asked(RATES, 0.08), _asked({"name": "tempered"}, 0.08)
    solution = solve(universe, asked)

    def life(seed: int) -> None:
        same: dict[str, Any] = {"amount": 955_250, "years": 34, "fee": 0.008, "inflation": 0.02}
        spent = [*FLOWS, {"amount": -65_000, "first": 5}]
        project(universe, asked, solution, flows=spent, seed=seed, **same)
        sustainable_spending(universe, asked, solution, first=5, flows=FLOWS, seed=seed, **same)

    def plain(seed: int, _: object) -> None:
        project(universe, before, solution, amount=955_250, years=30, yearly_saving=-5e4, seed=seed)

    times = in_turn(range(21), life, plain)
    yield within("The household's plan and its spending", times, "a plain 30-year plan", 2)
