"""The `fuzzyport` command. Exit 0 on success, 2 for bad input, 3 for contradictory constraints."""

import io
import sys
from collections.abc import Sequence

from fuzzyport_core.cli.arguments import parser, with_patterns_expanded
from fuzzyport_core.cli.launch import launch
from fuzzyport_core.cli.terminal import printable
from fuzzyport_core.errors import FuzzyPortError, InfeasibleError, SolverError


def main(argv: Sequence[str] | None = None) -> int:
    arguments = with_patterns_expanded(parser().parse_args(argv))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        if arguments.command is None:
            return launch(arguments.port, arguments.address, not arguments.no_browser)
        from fuzzyport_core.cli.commands import COMMANDS  # noqa: PLC0415 (--help needs no solver)

        print(COMMANDS[arguments.command](arguments).rstrip("\n"), flush=True)
    except FuzzyPortError as error:
        print(printable(str(error)), file=sys.stderr)
        return (
            3 if isinstance(error, InfeasibleError) else 1 if isinstance(error, SolverError) else 2
        )
    except BrokenPipeError:
        sys.stdout = io.StringIO()
    except KeyboardInterrupt:
        return 130
    return 0
