"""Whether a text table stops in the middle of its last line.

Text has no mark for its end, and many whole files lack the last line break. So the evidence is a
last line without one, which also falls short of the pattern of the lines above it.
"""

import re
from collections.abc import Sequence

from fuzzyport_core.errors import InputError
from fuzzyport_core.notes import Note, files

#: How many rows show the pattern, and how many of them put it beyond chance.
ROWS_COMPARED, CONVINCING = 30, 10
_FIGURE = re.compile(r"\D{0,4}\d[\d.,' ]*?(?P<fraction>[.,]\d*)?(?P<unit>[^\d.,]{0,4})")
_SUMMARY = re.compile(r"(?i)cash|total|sum|end\b|eof")


def check_last_line(rows: Sequence[list[str]], notes: list[Note]) -> None:
    """`rows` are the last of a file that does not end with a line break."""
    *earlier, last = rows
    above: list[list[str]] = []
    for row in reversed(earlier):
        if len(row) != len(earlier[-1]):
            break
        above.append(row)
    if len(above) < 3 or len(last) > len(above[0]) or not _starts_alike(last, above):
        return
    if len(last) < len(above[0]):
        sign = f"has {len(last)} of {len(above[0])} cells"
        # A list that is typed by hand may leave out its last cells.
        sure = last[0][:1].isdigit() or len(above) >= CONVINCING
    else:
        endings = [_ending(row[-1]) for row in above]
        usual = [ending for ending in endings if ending is not None]
        own = _ending(last[-1]) or 0
        if len(usual) < max(2, len(above) - 1) or re.search(r"[^\W\d]{2}", last[-1]):
            return
        # Where zeros are trimmed, the odd figure has fewer decimals, but few have none.
        if own >= min(usual) and not (own == 0 and usual.count(0) < len(usual) / 5):
            return
        sign = f"stops at '{last[-1]:.30}', unlike those above" if last[-1] else "lacks a figure"
        sure = bool(last[-1]) and len(usual) >= CONVINCING and len(set(usual)) == 1
    remedy = "Download it again or, if that line is whole, add a line break after it."
    if sure:
        raise InputError(f"It seems to be cut short: its last line {sign}. {remedy}")
    notes.append(files.last_line_short(sign, remedy))


def _starts_alike(last: list[str], above: list[list[str]]) -> bool:
    """Whether it is one more row of the table, and not a total or a remark."""
    start = _shape(last[0])
    return not _SUMMARY.match(last[0]) and any(
        _shape(row[0]).startswith(start) and (start or not row[0]) for row in above[:-1]
    )


def _shape(cell: str) -> str:
    for run, mark in ((r"\d+", "9"), ("[A-Z]+", "A"), (r"[^\W\dA-Z]+", "a")):
        cell = re.sub(run, mark, cell)
    return cell


def _ending(cell: str) -> int | None:
    """How many characters follow a figure's whole part."""
    figure = _FIGURE.fullmatch(cell.strip()) if len(cell) < 40 else None
    return len(figure["fraction"] or "") + len(figure["unit"].strip(")")) if figure else None
