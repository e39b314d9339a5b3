"""The command line's grammar."""

import glob
import os
from argparse import ArgumentParser, Namespace
from typing import Any

from fuzzyport_core import __version__


def parser() -> ArgumentParser:
    root = ArgumentParser(
        prog="fuzzyport",
        description="Find the portfolio that best satisfies your goals. "
        "Without a command, it opens the dashboard.",
    )
    root.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    root.add_argument("--port", type=int, help="default: 8501, or the next free one")
    root.add_argument(
        "--address", default="127.0.0.1", help="where to listen (default: %(default)s)"
    )
    root.add_argument("--no-browser", action="store_true", help="do not open a browser")
    commands = root.add_subparsers(dest="command", title="commands")

    solve = _on_a_problem(commands.add_parser("solve", help="solve a problem file"))
    solve.add_argument("--engine", choices=["auto", "cvxpy", "scipy"], default="auto")

    frontier = _on_a_problem(commands.add_parser("frontier", help="the goals' Pareto front"))
    frontier.add_argument("--points", type=int, default=50)

    grid = _on_a_problem(commands.add_parser("grid", help="solve for each combination of settings"))
    grid.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="SETTING=VALUES",
        help="such as tau=0,0.5,1, or 'delta[0]=0.8,0.9' for one goal; give it for each setting",
    )

    backtest = _on_a_problem(commands.add_parser("backtest", help="walk a problem forward in time"))
    backtest.add_argument("--train", type=int, required=True, metavar="N", help="rows to fit on")
    backtest.add_argument("--test", type=int, required=True, metavar="N", help="rows to hold for")
    backtest.add_argument(
        "--cost", type=float, default=0.001, help="share of each trade (default: %(default)s)"
    )
    backtest.add_argument(
        "--expanding", action="store_true", help="keep all earlier rows in the window"
    )

    orders = _on_a_problem(
        commands.add_parser("orders", help="the trades that reach the portfolio")
    )
    orders.add_argument("--fee-rate", type=float, metavar="R", help="share of each order")
    orders.add_argument("--fixed-fee", type=float, metavar="N", help="per order")
    orders.add_argument("--min-order", type=float, metavar="N", help="unless it closes a position")
    orders.add_argument("--fractional", action="store_true", help="allow parts of a share")

    inspect = commands.add_parser("inspect", help="show how files are read")
    inspect.add_argument("files", nargs="+", metavar="FILE")
    kinds = ["prices", "returns", "dividends", "rates", "assets", "positions", "covariance"]
    inspect.add_argument(
        "--kind", choices=[*kinds, "exchange_rates", "fund"], help="what the files hold"
    )
    _with_format_and_reading(inspect)
    return root


def _on_a_problem(command: ArgumentParser) -> ArgumentParser:
    command.add_argument("problem", metavar="PROBLEM.json")
    data = command.add_argument_group("data")
    source = data.add_mutually_exclusive_group()
    source.add_argument("--sample", action="store_true", help="18 US stocks, 2013 to 2022")
    source.add_argument(
        "--example", metavar="NAME", help="asset_classes, or a paper's by its preset's name"
    )
    several: dict[str, Any] = {"nargs": "+", "action": "extend"}
    source.add_argument("--prices", metavar="FILE", **several)
    source.add_argument("--returns", metavar="FILE", **several)
    source.add_argument("--tickers", metavar="T", help="fetched from Yahoo", **several)
    source.add_argument(
        "--session", metavar="FILE", help="the data of a saved session, with its edits"
    )
    data.add_argument("--round", metavar="NAME", help="with --session: that round's data")
    data.add_argument("--assets", metavar="FILE", help="the asset table", **several)
    data.add_argument(
        "--holdings", metavar="FILE", help="a list of positions for each account", **several
    )
    data.add_argument("--cash", type=float, metavar="N", help="in place of the lists' own")
    data.add_argument(
        "--account-kinds",
        metavar="KIND",
        help="taxable, sheltered or locked for each account, in the order of inspect",
        **several,
    )
    data.add_argument("--reserve", type=float, metavar="N", help="cash that is not invested")
    data.add_argument("--dividends", metavar="FILE", **several)
    data.add_argument("--market", metavar="FILE_OR_NAME", help="a file, a column or a ticker")
    data.add_argument("--covariance", metavar="FILE", help="yearly")
    data.add_argument(
        "--risk-free-rate", type=float, metavar="R", help="yearly; adds the asset Cash"
    )
    data.add_argument("--periods-per-year", type=float, metavar="P", help="default: from the dates")
    data.add_argument("--start", metavar="YYYY-MM-DD")
    data.add_argument("--end", metavar="YYYY-MM-DD")
    data.add_argument("--resample", choices=["weekly", "monthly"])
    data.add_argument("--leave-out", metavar="ASSET", **several)
    data.add_argument("--backfill", metavar="YOUNG=OLD", help="borrow early returns", **several)
    data.add_argument(
        "--estimate-missing", action="store_true", help="a position with no history follows its mix"
    )
    data.add_argument("--currency", metavar="CODE", help="convert to it; default: the account's")
    data.add_argument("--currency-rates", metavar="FILE", help="such as EURUSD.csv", **several)
    data.add_argument("--fund-holdings", metavar="SYMBOL=FILE", help="the issuer's list", **several)
    return _with_format_and_reading(command)


def _with_format_and_reading(command: ArgumentParser) -> ArgumentParser:
    command.add_argument("--format", choices=["table", "json", "csv"], default="table")
    reading = command.add_argument_group("where a file can be read in more than one way")
    reading.add_argument("--date-order", choices=["dmy", "mdy", "ymd"])
    reading.add_argument("--decimal", choices=["point", "comma"])
    reading.add_argument("--units", choices=["fraction", "percent"])
    reading.add_argument("--returns-are", choices=["simple", "log"])
    reading.add_argument("--assets-in", choices=["columns", "rows"])
    reading.add_argument(
        "--encoding", metavar="NAME", help="for text that is not UTF, such as cp1250"
    )
    reading.add_argument("--sheet", metavar="NAME")
    reading.add_argument("--column", metavar="HEADER", help="the price or return column to use")
    reading.add_argument("--prices-in", metavar="CODE", help='such as USD, or "USD, SAP=EUR"')
    reading.add_argument("--fund", metavar="SYMBOL", help="the fund that an issuer's file is for")
    positions = command.add_argument_group("where a list of positions leaves a doubt")
    positions.add_argument("--table", metavar="PLACE", help='such as "line 12", or all')
    for part in ("symbol", "shares", "price", "value", "cost", "unit-cost"):
        positions.add_argument(f"--{part}-column", metavar="HEADER", help="or its number")
    positions.add_argument("--security", metavar="SYMBOL", help="for lots that name none")
    positions.add_argument("--value-currency", metavar="CODE", help="all values are in this one")
    positions.add_argument("--exchange-rates", metavar="RATES", help='such as "USD=1.35 GBP=1.7"')
    positions.add_argument("--other-rows", choices=["cash", "positions", "ignore"])
    positions.add_argument("--listed-cash", metavar="N", help="which of its figures is the cash")
    positions.add_argument(
        "--bad-lots", choices=["unknown"], help="for a cost or date that cannot be"
    )
    positions.add_argument("--totals", choices=["ignore"])
    positions.add_argument(
        "--repeated-list",
        choices=["replace", "ignore", "add"],
        help="what a later list does, if it may be of an earlier one's account",
    )
    return command


def with_patterns_expanded(arguments: Namespace) -> Namespace:
    """cmd and PowerShell hand over *.csv as it was typed."""

    def matches(word: str) -> list[str]:
        if not {"*", "?"} & set(word) or os.path.exists(word):  # noqa: PTH110 (never raises)
            return [word]
        # Brackets are common in folders' names, and no pattern to those shells.
        return sorted(glob.glob(word.replace("[", "[[]"))) or [word]  # noqa: PTH207

    for name in ("files", "prices", "returns", "assets", "holdings", "dividends", "currency_rates"):
        if words := getattr(arguments, name, None):
            setattr(arguments, name, [path for word in words for path in matches(word)])
    return arguments
