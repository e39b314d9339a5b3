"""Each command, as a function from its arguments to the text that it prints."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from fuzzyport_core._text import counted
from fuzzyport_core.analysis.evidence.backtest import TRACK_LABELS, backtest
from fuzzyport_core.analysis.portfolio.account_words import (
    account_line,
    cash_line,
    tax_line,
    todays_standing,
)
from fuzzyport_core.analysis.portfolio.change_words import answer_line, change_line
from fuzzyport_core.analysis.portfolio.verdict import (
    STATUS_LABELS,
    forgone,
    proof,
    prospects,
    score_label,
)
from fuzzyport_core.analysis.tradeoffs.comparison import labels_of, largest_holdings
from fuzzyport_core.analysis.tradeoffs.frontier import frontier
from fuzzyport_core.analysis.tradeoffs.grid import grid, weights_in
from fuzzyport_core.cli.terminal import printable, printable_json
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import column_label
from fuzzyport_core.market.series import row_name
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.notes import accounts, funds
from fuzzyport_core.session.reporting import inside_tables, order_tables, tables
from fuzzyport_core.session.reporting.csv_text import to_csv
from fuzzyport_core.session.session import Session
from fuzzyport_core.session.state.as_of import as_of
from fuzzyport_core.session.state.order_sheet import OrderSheet
from fuzzyport_core.solving.solve import solve
from fuzzyport_core.sources.inspection import inspection
from fuzzyport_core.sources.load import KEYWORDS, load_universe
from fuzzyport_core.sources.read import File, read_file
from fuzzyport_core.sources.reading.options import ReadOptions, idle_options


def _solve(arguments: Namespace) -> str:
    problem, universe = _problem(arguments), _universe(arguments)
    solution = solve(universe, problem, arguments.engine)
    if arguments.format == "json":
        return _json(solution.to_dict())
    if arguments.format == "csv":
        return _noted(tables.allocation_csv(solution, universe), solution.notes)
    today = f", against {solution.today.score:.1%} today" if solution.today else ""
    best = f" More change would make it {solution.best_score:.1%}." if forgone(solution) else ""
    return _blocks(
        answer_line(universe, problem, solution),
        change_line(solution, universe.ledger),
        prospects(solution),
        f"{score_label(problem.method)}: {solution.score:.1%}{today}.{best} {proof(solution)}",
        tables.goal_table(solution, universe.period),
        tables.constraint_table(solution),
        tables.readable_allocation(solution, universe),
        *_inside(universe, solution),
        account_line(universe.ledger) if universe.ledger else "",
        "\n".join(todays_standing(solution)),
        notes=solution.notes,
    )


def _inside(universe: Universe, solution: Solution) -> list[str | pd.DataFrame]:
    if not inside_tables.holds_funds(universe, solution):
        return []
    shown = inside_tables.inside_tables(universe, solution).values()
    return ["With funds counted:", *shown, "\n".join(inside_tables.sources(universe, solution))]


def _orders(arguments: Namespace) -> str:
    problem, (universe, sheet, cash) = _problem(arguments), _data(arguments)
    if universe.ledger is None and cash is None:
        raise InputError("Orders need money to start from. Give --holdings, --cash or both.")
    given = {name: getattr(arguments, name) for name in ("fee_rate", "fixed_fee", "min_order")}
    sheet = sheet.changed(
        **{name: value for name, value in given.items() if value is not None},
        fractional=sheet.fractional or arguments.fractional,
    )
    solution = solve(universe, problem)
    placed = sheet.orders(universe, problem, solution, cash)
    # Orders for a portfolio that misses its limits, or rests on doubtful data, must say so.
    how = [accounts.how_to_sell_losses()] if placed.harvest else []
    # The orders have judged the limits themselves, on what is held afterwards.
    solved = (note for note in solution.facts if not note.is_a(*funds.ON_LIMITS))
    placed = replace(placed, facts=(*placed.facts, *solved, *how))
    if arguments.format == "json":
        return _json(placed.to_dict())
    if arguments.format == "csv":
        return _noted(order_tables.orders_csv(placed), placed.notes)
    parts: list[str | pd.DataFrame] = []
    for account in placed.accounts:
        parts += [
            f"{account.name} ({account.kind})" if len(placed.accounts) > 1 else "",
            order_tables.trades_table(placed, account),
            order_tables.lots_table(placed, account),
            cash_line(placed, account),
        ]
    afterwards = order_tables.afterwards_table(placed)
    return _blocks(*parts, afterwards, tax_line(placed, problem.tax), notes=placed.notes)


def _frontier(arguments: Namespace) -> str:
    problem, universe = _problem(arguments), _universe(arguments)
    front = frontier(universe, problem, arguments.points)
    if arguments.format == "json":
        return _json(front.to_dict())
    values = pd.DataFrame(front.values, columns=[goal.title for goal in problem.goals])
    if arguments.format == "csv":
        return _noted(to_csv(pd.concat([values, front.weights], axis=1)), front.notes)
    units = [goal.criterion.unit.of(universe.account_currency) for goal in problem.goals]
    shown = pd.DataFrame(
        [
            [unit.show(v, universe.period) for unit, v in zip(units, row, strict=True)]
            for row in front.values
        ],
        columns=values.columns,
    )
    shown["Largest holdings"] = [
        largest_holdings(weights) for _, weights in front.weights.iterrows()
    ]
    return _blocks(shown, notes=front.notes)


def _grid(arguments: Namespace) -> str:
    problem, varied = _problem(arguments), _varied(arguments.vary)
    universe = _universe(arguments)
    table = grid(universe, problem, varied)
    notes = table.attrs["notes"]
    if arguments.format == "json":
        return _json({"rows": table.to_dict("records"), "notes": notes})
    if arguments.format == "csv":
        return _noted(to_csv(table), notes)
    shown = table[[*varied]].map("{:g}".format)
    shown["Standing"] = table["status"].map(STATUS_LABELS)
    shown[score_label(problem.method)] = table["score"].map("{:.1%}".format)
    for k, label in enumerate(labels_of(problem.goals)):
        show = problem.goals[k].criterion.unit.of(universe.account_currency).show
        pairs = zip(table[f"value[{k}]"], table[f"satisfaction[{k}]"], strict=True)
        shown[label] = [f"{show(value)} ({share:.0%} satisfied)" for value, share in pairs]
    weights = weights_in(table, universe)
    shown["Largest holdings"] = [largest_holdings(each) for _, each in weights.iterrows()]
    return _blocks(shown, notes=notes)


def _varied(words: Iterable[str]) -> dict[str, list[float]]:
    varied = {}
    for word in words:
        name, _, values = (part.strip() for part in word.partition("="))
        if name in varied:
            raise InputError(f"--vary gives {name} twice. Give all its values at once.")
        try:
            varied[name] = [float(value) for value in values.split(",")]
        except ValueError:
            raise InputError(
                f"Cannot read --vary '{word}'. Write a setting and its values as fractions, "
                "such as tau=0,0.5,1."
            ) from None
    return varied


def _backtest(arguments: Namespace) -> str:
    problem, universe = _problem(arguments), _universe(arguments)
    settings = (arguments.train, arguments.test, arguments.cost)
    tested = backtest(universe, problem, *settings, expanding=arguments.expanding)
    if arguments.format == "json":
        return _json(tested.to_dict())
    dates = tested.returns.index.map(row_name)
    if arguments.format == "csv":
        return _noted(
            to_csv(tested.returns.set_axis(dates).reset_index(names="date")), tested.notes
        )
    return _blocks(
        f"Out of sample from {dates[0]} to {dates[-1]}, with "
        f"{counted(len(tested.rebalances), 'rebalance')}.",
        tables.performance_table(tested.summary).rename(TRACK_LABELS).T.reset_index(names=""),
        tables.limits_table(problem.goals, tested.rebalances),
        tables.record_table(tested.limits, problem.constraints),
        notes=tested.notes,
    )


def _inspect(arguments: Namespace) -> str:
    options = ReadOptions.from_dict(
        {name: getattr(arguments, name) for name in ReadOptions.model_fields}
    )
    readings = [read_file(File.at(path), options) for path in arguments.files]
    found = inspection(readings)
    idle = idle_options(options, (reading.log for reading in readings))
    found = replace(found, facts=(*found.facts, *idle))
    if arguments.format == "json":
        return _json(found.to_dict())
    if arguments.format == "csv":
        return _noted(to_csv(found.table), found.notes)
    series = (
        pd.DataFrame.from_dict(found.series, orient="index").rename_axis("series").reset_index()
    )
    shown = series.rename(columns=column_label) if found.series else found.table
    return _blocks("\n".join(found.descriptions), shown, notes=found.notes)


COMMANDS: dict[str, Callable[[Namespace], str]] = {
    "solve": _solve,
    "frontier": _frontier,
    "grid": _grid,
    "backtest": _backtest,
    "orders": _orders,
    "inspect": _inspect,
}


def _problem(arguments: Namespace) -> Problem:
    return Problem.from_json(_content(arguments.problem))


def _universe(arguments: Namespace) -> Universe:
    return _data(arguments)[0]


def _data(arguments: Namespace) -> tuple[Universe, OrderSheet, float | None]:
    data = {name: getattr(arguments, name) for name in KEYWORDS}
    if not (arguments.session or arguments.round):
        return load_universe(**data), OrderSheet(), None
    if not arguments.session or any(
        value is not None and value is not False for value in data.values()
    ):
        raise InputError("A session brings all of its data. Give --session, with --round at most.")
    session = Session.from_json(_content(arguments.session))
    setup = session.round(arguments.round).setup if arguments.round else session.setup
    if arguments.command == "orders":
        setup = as_of(setup, session.setup)
    return setup.universe, session.order_sheet, session.setup.answers.amount


def _content(path: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None


def _json(result: dict[str, Any]) -> str:
    return printable_json(json.dumps(result, indent=2, ensure_ascii=False, allow_nan=False))


def _noted(csv: str, notes: Iterable[str]) -> str:
    """CSV has no room for notes, and they must not be lost, so they go to standard error."""
    for note in notes:
        print(printable(f"Note: {note}"), file=sys.stderr)
    # In a file, names stay exactly as they were.
    return printable(csv, keep="\n") if sys.stdout.isatty() else csv


def _blocks(*parts: str | pd.DataFrame, notes: Iterable[str] = ()) -> str:
    def shown(part: str | pd.DataFrame) -> str:
        if isinstance(part, str):
            return printable(part, keep="\n")
        table = part.map(lambda cell: printable(cell) if isinstance(cell, str) else cell)
        return table.rename(columns=lambda header: printable(str(header))).to_string(index=False)

    texts = [shown(part) for part in parts if len(part)]
    return "\n\n".join(filter(None, [*texts, "\n".join(printable(f"Note: {n}") for n in notes)]))
