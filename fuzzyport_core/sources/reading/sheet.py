"""One table of a workbook or a web page, read only when it is wanted."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from fuzzyport_core.errors import InputError


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Callable[[], Iterable[list[str]]]
    hidden: bool = False


def no_stored_value(cell: str) -> InputError:
    return InputError(
        f"Cell {cell} is a formula with no stored value. Open the file in a spreadsheet program "
        "and save it from there."
    )
