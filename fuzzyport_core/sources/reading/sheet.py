"""One table of a workbook or a web page, read only when it is wanted."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from fuzzyport_core.errors import InputError

#: No spreadsheet is wider, so a cell that claims to be is not believed.
MOST_COLUMNS = 16_384


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Callable[[], Iterable[list[str]]]
    hidden: bool = False


def span(written: str) -> int:
    """A number of cells, as an attribute gives it."""
    return min(int(written), MOST_COLUMNS) if written.isdecimal() and len(written) < 9 else 0


def cut_short(sign: str) -> InputError:
    return InputError(f"{sign}, so it is cut short or damaged. Download it again.")


def no_stored_value(cell: str) -> InputError:
    return InputError(
        f"Cell {cell} is a formula with no stored value. Open the file in a spreadsheet program "
        "and save it from there."
    )
