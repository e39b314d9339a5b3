"""Whose list a file is. This serves only to compare lists, and is never shown or stored."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from fuzzyport_core.account.correction import MASK
from fuzzyport_core.sources.positions.cells import ExportColumn, is_date, is_word
from fuzzyport_core.sources.positions.tables.blocks import Block
from fuzzyport_core.sources.positions.tables.names import is_private
from fuzzyport_core.sources.reading import dates, words

_MASKED = re.compile(r"(?:\.{2,}|…|[*•]{2,}|\b[Xx]{3,}|(?<= )-|(?i:ending in ))[- ]?(\d{3,})\b")
_NUMBER = re.compile(r"(?<![\w.,$€£])(?=(?:[A-Z-]*\d){4})[A-Z\d][A-Z\d-]*(?![\w%]|[.,]\d)")
ACCOUNT = words.Words(
    """account* acct acc portfolio* folio konto* depot* compte cuenta conta conto dossier
    rekening* rachun* tili* salkku hesap* счет* 账号 账户 帐号 帳號 口座 계좌"""
)
_OF_MONEY = (words.VALUE, words.TOTAL, words.CASH, words.BALANCE, words.CHANGE, words.COST)


@dataclass(frozen=True)
class Owner:
    #: Accounts' numbers. One that shows only its end starts with an ellipsis.
    numbers: frozenset[str] = field(default=frozenset(), repr=False)
    #: What else its columns say of the accounts, such as their names.
    labels: frozenset[str] = field(default=frozenset(), repr=False)

    def also_in(self, other: "Owner") -> set[str]:
        return {
            own for own in self.numbers if any(same_number(own, each) for each in other.numbers)
        }

    def has_more_than(self, other: "Owner") -> bool:
        return bool(other.numbers and self.numbers - self.also_in(other))

    def is_not(self, other: "Owner") -> bool:
        if self.numbers and other.numbers:
            return not self.also_in(other)
        return bool(self.labels - other.labels and other.labels - self.labels)


def same_number(first: str, second: str) -> bool:
    pairs = ((first, second), (second, first))
    return first == second or any(a[0] == MASK and b.endswith(a[1:]) for a, b in pairs)


def owner_of(blocks: list[Block], tables: list[Block]) -> Owner:
    """`tables` are those of the positions."""
    numbers, labels = set[str](), set[str]()
    for block in blocks:
        for column in filter(_of_accounts, block.columns if block.header else ()):
            cells = {column.cells[at] for at in _full_rows(block)} & set(column.filled)
            cells = {cell for cell in cells if not words.TOTAL(cell)}
            if ACCOUNT(column.header):
                whole = words.NUMBERED(column.header)
                numbers.update(each for cell in cells for each in numbers_in_cell(cell, whole))
            if block in tables:
                labels.update(cell.casefold() for cell in cells if is_word(cell))
        pairs = [" ".join(row) for row in block.rows[:30] if len(row) < 5 and block not in tables]
        numbers.update(each for line in (*block.above, *pairs) for each in numbers_in_line(line))
    return Owner(frozenset(numbers), frozenset(labels))


def _full_rows(block: Block) -> list[int]:
    """Without a footer or a section's end, whose words stand under any header."""
    return [at for at, row in enumerate(block.rows) if 2 * len(row) > len(block.header)]


def about_money(label: str) -> bool:
    return "%" in label or any(kind(label) for kind in _OF_MONEY)


def _of_accounts(column: ExportColumn) -> bool:
    return is_private(column) and not (about_money(column.header) or column.dated)


def numbers_in_cell(text: str, whole: bool = False) -> list[str]:
    if masked := _MASKED.findall(text):
        return [MASK + each for each in masked]
    found = [text] if whole and re.search(r"\d", text) else _NUMBER.findall(text)
    # A spreadsheet drops a number's leading zeros.
    return [re.sub(r"\W", "", each).lstrip("0") or "0" for each in found]


def numbers_in_line(line: str, is_label: Callable[[str], bool] = ACCOUNT) -> Iterator[str]:
    """As in 'Brokerage XXXX-0001' and 'Account number: 12345678'."""
    if not about_money(line) or "." * 3 in line:
        yield from (MASK + each for each in _MASKED.findall(line))
    for found in _NUMBER.finditer(line):
        label = " ".join(line[: found.start()].split()[-3:])
        dated = is_date(found[0]) or (len(found[0]) in (4, 8) and dates.parts(found[0], bare=True))
        if is_label(label) and not (about_money(label) or dated):
            yield from numbers_in_cell(found[0])
