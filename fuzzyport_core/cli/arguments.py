"""The command line's grammar."""

from argparse import ArgumentParser


def parser() -> ArgumentParser:
    root = ArgumentParser(
        prog="fuzzyport",
        description="Find the portfolio that best satisfies your goals. "
        "Without a command, it opens the dashboard.",
    )
    root.add_argument("--port", type=int, help="default: 8501, or the next free one")
    root.add_argument(
        "--address", default="127.0.0.1", help="where to listen (default: %(default)s)"
    )
    root.add_argument("--no-browser", action="store_true", help="do not open a browser")
    commands = root.add_subparsers(dest="command", title="commands")

    solve = _on_a_problem(commands.add_parser("solve", help="solve a problem file"))
    solve.add_argument("--engine", choices=["auto", "cvxpy", "scipy"], default="auto")
    return root


def _on_a_problem(command: ArgumentParser) -> ArgumentParser:
    command.add_argument("problem", metavar="PROBLEM.json")
    data = command.add_argument_group("data")
    source = data.add_mutually_exclusive_group()
    source.add_argument("--sample", action="store_true", help="18 US stocks, 2013 to 2022")
    source.add_argument("--prices", metavar="FILE")
    source.add_argument("--returns", metavar="FILE")
    data.add_argument("--assets", metavar="FILE", help="the asset table")
    data.add_argument(
        "--risk-free-rate", type=float, metavar="R", help="yearly; adds the asset Cash"
    )
    data.add_argument("--periods-per-year", type=float, metavar="P")
    command.add_argument("--format", choices=["table", "json", "csv"], default="table")
    return command
