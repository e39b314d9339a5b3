"""Which of a file's accounts each row belongs to, and what each account is called."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import PurePath

from fuzzyport_core.account.correction import MASK
from fuzzyport_core.sources.positions.accounts.account_words import SECTION, Wording
from fuzzyport_core.sources.positions.accounts.owners import (
    ACCOUNT,
    about_money,
    numbers_in_cell,
    numbers_in_line,
    same_number,
)
from fuzzyport_core.sources.positions.cells import ExportColumn, is_word
from fuzzyport_core.sources.positions.rows.listing import Listing
from fuzzyport_core.sources.positions.rows.rows import ExportRow
from fuzzyport_core.sources.positions.rows.surroundings import Line, Place
from fuzzyport_core.sources.positions.tables.blocks import Block
from fuzzyport_core.sources.reading import words
from fuzzyport_core.sources.reading.currency_words import currency_alone
from fuzzyport_core.sources.reading.numbers import is_missing

_PERSON = words.Words(
    """owner* holder* client* customer* investor* member beneficiar* inhaber* kunde* titulaire
    titular intestatario владел* 氏名 성명"""
)
#: Each fund has a folio of its own, and a sub-account or a model lies within one account.
_NO_ACCOUNT = words.Words("folio subaccount* model advis* method currency status")


@dataclass(frozen=True)
class AccountId:
    """What a title or a row says of its account. Only `name` may be shown."""

    number: str | None = field(default=None, repr=False)
    wording: Wording = field(default_factory=Wording)
    #: Any further words, which tell two accounts of one kind apart.
    label: str = field(default="", repr=False)

    def __bool__(self) -> bool:
        return bool(self.number or self.wording or self.label)

    @property
    def name(self) -> str | None:
        number = self.number or ""
        number = number[:-3] if currency_alone(number[-3:]) else number
        # The end of a number of three characters would be all of it.
        end = f" {MASK}{number[-3:]}" if len(number) > 3 else ""
        return (" ".join(self.wording.terms) or "Account") + end if end or self.wording else None

    def is_of(self, other: "AccountId") -> bool:
        if not (self.number and other.number):
            return self == other
        # One number may stand for a person's TFSA and their RRSP.
        both = self.wording.kind and other.wording.kind
        apart = both and set(self.wording.terms).isdisjoint(other.wording.terms)
        return same_number(self.number, other.number) and not apart


@dataclass(eq=False)
class AccountRows:
    """One account's share of a file."""

    account_id: AccountId
    rows: list[tuple[Listing, ExportRow]] = field(default_factory=list)
    #: Where each of the sections starts that are its alone.
    starts: list[Place] = field(default_factory=list)


@dataclass(frozen=True)
class AccountSplit:
    accounts: list[AccountRows]
    #: Rows of cash that a file of several accounts gives to none of them.
    loose: list[tuple[Listing, ExportRow]]


def split_by_account(
    listings: Sequence[Listing], lines: Sequence[Line], file_name: str
) -> AccountSplit:
    held = {
        text.casefold()
        for each in listings
        for row in each.rows
        if row.identity and row.kind == "position"
        for text in filter(None, (row.identity.symbol, row.identity.name))
    }
    lines = [replace(line, cells=_of_no_one(line.cells, held)) for line in lines]
    parts, loose = list[AccountRows](), list[tuple[Listing, ExportRow]]()
    by_id: dict[AccountId, AccountRows] = {}
    for listing, rows, titled, start in _sections(listings, _titles(lines)):
        ids = _ids_in_columns(listing, rows)
        alone = len(set(ids) - {None}) < 2
        for row, own in zip(rows, ids, strict=True):
            own = next(filter(None, ids), AccountId()) if own is None and alone else own
            if own is None:
                loose.append((listing, row))
                continue
            account_id = _joined(own, titled) if alone else own
            if account_id not in by_id:
                by_id[account_id] = _part_for(
                    _with_words_beside_its_number(account_id, lines), parts
                )
            by_id[account_id].rows.append((listing, row))
            if alone and row is rows[0]:
                by_id[account_id].starts.append(start)
    if len(parts) == 1 and not parts[0].account_id.wording.kind:
        named = _in_the_name(file_name, held)
        parts[0].account_id = replace(
            parts[0].account_id, wording=_surest([parts[0].account_id.wording, named])
        )
    return AccountSplit(parts or [AccountRows(AccountId())], loose)


def account_id_beside_cash(lines: Sequence[Line], file_name: str) -> AccountId:
    """For a statement that lists no positions."""
    account_id = _id_of(
        _titles([replace(line, cells=_of_no_one(line.cells, set())) for line in lines])
    )
    return replace(
        account_id, wording=_surest([account_id.wording, _in_the_name(file_name, set())])
    )


def account_id_of_row(block: Block, index: int) -> AccountId:
    """In a summary's columns."""
    return _id_in(tuple((c.header, c.cells[index]) for c in _account_columns(block)))


def _part_for(account_id: AccountId, parts: list[AccountRows]) -> AccountRows:
    part = next((each for each in parts if each.account_id.is_of(account_id)), None)
    if part is None:
        parts.append(part := AccountRows(account_id))
    part.account_id = replace(
        part.account_id, wording=_surest([part.account_id.wording, account_id.wording])
    )
    return part


def _joined(own: AccountId, titled: AccountId) -> AccountId:
    if own.number and titled.number and not same_number(own.number, titled.number):
        return own
    wording = _surest([own.wording, titled.wording])
    return AccountId(own.number or titled.number, wording, own.label or titled.label)


def _surest(wordings: Sequence[Wording]) -> Wording:
    return max(wordings, key=lambda each: (bool(each.kind), bool(each)), default=Wording())


def _in_the_name(file_name: str, held: set[str]) -> Wording:
    stem = PurePath(file_name).stem
    without = re.sub(r"[^\W_]+", lambda word: "" if word[0].casefold() in held else word[0], stem)
    return Wording.of(without, in_a_file_name=True)


def _of_no_one(cells: Sequence[str], held: set[str]) -> tuple[str, ...]:
    """Without the names of securities, and those that are labelled as a person's."""

    def labels_a_person(cell: str) -> bool:
        named = _PERSON(cell) or cell.casefold().strip(": ") == "name"
        return named and not (words.CLASS(cell) or words.NUMBERED(cell)) and len(cell.split()) < 4

    return tuple(
        ""
        if cell.casefold() in held
        or labels_a_person(before)
        or (":" in cell and labels_a_person(cell.partition(":")[0]))
        else cell
        for before, cell in zip(("", *cells), cells, strict=False)
    )


def _with_words_beside_its_number(account_id: AccountId, lines: Sequence[Line]) -> AccountId:
    """A statement may give each account's kind in a section of its own."""
    if not account_id.number or account_id.wording.kind:
        return account_id
    found = [
        Wording.of(*line.cells)
        for line in lines
        if any(
            same_number(account_id.number, number)
            for number in (*line.cells, *_numbers(line))
            if number
        )
    ]
    return replace(account_id, wording=_surest([account_id.wording, *found]))


@lru_cache(maxsize=4096)
def _numbers(line: Line) -> tuple[str, ...]:
    def names_an_account(label: str) -> bool:
        return ACCOUNT(label) or bool(Wording.of(label))

    texts = line.cells if line.block and len(line.cells) > 4 else (line.text,)
    return tuple(each for text in texts for each in numbers_in_line(text, names_an_account))


def _titles(lines: Sequence[Line]) -> list[Line]:
    """Without a summary of several accounts, which is no title of the table below it."""
    ids = defaultdict(set)
    for line in lines:
        if line.block and (account_id := _id_of([line])):
            ids[line.block].add((account_id.number, account_id.wording))
    return [line for line in lines if not line.block or len(ids[line.block]) < 2]


def _id_of(lines: Sequence[Line]) -> AccountId:
    """Nearer lines say more, and one with another number is about another account."""
    number, wordings, label = None, list[Wording](), ""
    for line in reversed(lines):
        own, wording = next(iter(_numbers(line)), None), Wording.of(*line.cells)
        if own and number and not same_number(own, number):
            break
        if wording.kind or (wording and not SECTION(line.text)):
            wordings.append(wording)
            label = label or _further_words(line.text)
        number = number or own
    return AccountId(number, _surest(wordings), "" if number else label)


def _further_words(text: str) -> str:
    found = re.findall(r"[A-Za-z]+|(?<![\d/:.,-])\d\b(?![/:.,-])", text)
    return " ".join(word.casefold() for word in found if not SECTION(word))


def _sections(
    listings: Sequence[Listing], lines: Sequence[Line]
) -> Iterator[tuple[Listing, list[ExportRow], AccountId, Place]]:
    """Runs of rows under one title, with what it says and where it starts."""
    waiting, account_id = list(reversed(lines)), AccountId()
    for earlier, listing in zip((None, *listings), listings, strict=False):
        block, runs = listing.block, list[tuple[list[ExportRow], AccountId, Place]]()
        subtotals = _ids_of_subtotals(listing)
        for row in listing.rows:
            place, above = (block.sheet, block.lines[row.index]), list[Line]()
            while waiting and waiting[-1].place < place:
                above.append(waiting.pop())
            above = [_beside_a_security(line, listing, row) for line in above]
            above = [line for line in above if line.place[0] == block.sheet or not earlier]
            own = subtotals.get(row.index) or _id_of(above)
            if not (own or runs) and earlier and _is_another_account(listing, earlier, account_id):
                # It keeps the kind that the file as a whole may have.
                own = AccountId(label=block.label)
            if own or not runs:
                start = next((e.place for e in above if _id_of([e])), (block.sheet, block.line))
                runs.append(([], account_id := own or account_id, place if runs else start))
            if row.kind != "total":
                runs[-1][0].append(row)
        yield from ((listing, *run) for run in runs if run[0])


def _beside_a_security(line: Line, listing: Listing, row: ExportRow) -> Line:
    """A title with the security's symbol has its name too, and an account only after 'for'."""
    heads_lots = listing.names.lots or line.place[1] > listing.block.line
    symbol = re.escape(row.identity.symbol) if heads_lots and row.identity else ""
    if not (symbol and re.search(rf"\b{symbol}\b", line.text)):
        return line
    rest = re.search(r"(?i)\b(?:for|in|account)\b.*", line.text)
    return replace(line, cells=(re.sub(rf"\b{symbol}\b.*", "", rest[0] if rest else ""),))


def _is_another_account(listing: Listing, earlier: Listing, account_id: AccountId) -> bool:
    """For a block whose title, if it has one, names no kind of account and no number."""
    block, title = listing.block, listing.block.title
    if block.header != earlier.block.header or listing.names.lots or _account_columns(block):
        return False
    if SECTION(title) or currency_alone(title):
        return False
    with_cash = all(any(row.kind == "cash" for row in each.rows) for each in (listing, earlier))
    overlap = with_cash or bool(listing.held.keys() & earlier.held.keys())
    named = title and title != earlier.block.title and not (account_id.number or account_id.wording)
    return bool(overlap or named or ACCOUNT(title))


def _ids_of_subtotals(listing: Listing) -> dict[int, AccountId]:
    """By the first row of each, the accounts whose sums stand above or below their rows."""
    rows, cells = listing.rows, listing.block.rows
    marked = {
        at: account_id
        for at, row in enumerate(rows)
        if row.kind == "total"
        and (account_id := _id_of([Line((0, 0), tuple(filter(is_word, cells[row.index])))]))
    }
    if len(marked) < 2 or _account_columns(listing.block):
        return {}
    above = all(row.kind == "total" for row in rows[: min(marked)])
    starts = list(marked) if above else [0, *(at + 1 for at in marked)]
    return {
        rows[at].index: account_id for at, account_id in zip(starts, marked.values(), strict=False)
    }


@lru_cache(maxsize=16)
def _account_columns(block: Block) -> tuple[ExportColumn, ...]:
    return tuple(filter(_names_accounts, block.columns)) if block.header else ()


def _names_accounts(column: ExportColumn) -> bool:
    header, cells = column.header, set(column.filled)
    if not cells or column.dated or _NO_ACCOUNT(header) or words.TICKER(header):
        return False
    if (ACCOUNT(header) or _PERSON(header)) and not words.SECURITY(header):
        whole = all(re.fullmatch(r"[\d -]+", cell) for cell in cells)
        counts = whole and (
            words.NUMBERED(header) or max(map(len, cells)) > 3 or ACCOUNT.make_up(header)
        )
        priced = column.of_currencies and cells != {"ISK"}
        return not (about_money(header) or priced or (column.numeric and not counts))
    if column.numeric or column.of_currencies or len(cells) > 12:
        return False
    # Such as 'Type' or 'Wrapper', with ISA and SIPP below it.
    kinds = [Wording.of(cell).kind for cell in cells if len(cell.split()) < 5]
    identifies = words.NAME(header) or words.CODE(header) or Wording.of(header)
    return "sheltered" in kinds and not identifies and 2 * sum(map(bool, kinds)) >= len(cells)


def _ids_in_columns(listing: Listing, rows: list[ExportRow]) -> list[AccountId | None]:
    """None for cash that names no account, where every position does."""
    names = listing.names.used
    columns = [c for c in _account_columns(listing.block) if c not in names or ACCOUNT(c.header)]
    cells = [
        ["" if is_missing(cell := c.cells[row.index]) else cell for c in columns] for row in rows
    ]
    # Some lists name an account only in its first row.
    grouped = any(
        row.kind == "position" and not any(own) for row, own in zip(rows, cells, strict=True)
    )
    ids: list[AccountId | None] = []
    for own in cells:
        account_id = _id_in(tuple((c.header, cell) for c, cell in zip(columns, own, strict=True)))
        ids.append(
            account_id or (ids[-1] if ids else AccountId()) if grouped else account_id or None
        )
    return ids


@lru_cache(maxsize=1024)
def _id_in(cells: tuple[tuple[str, str], ...]) -> AccountId:
    """From pairs of a header and a cell."""

    def is_personal(header: str) -> bool:
        return _PERSON(header) and not (
            words.CLASS(header) or (ACCOUNT(header) and words.NUMBERED(header))
        )

    own = [(header, cell) for header, cell in cells if cell and not is_personal(header)]
    wording = Wording.of(*dict.fromkeys(cell for _, cell in own))
    numbers = (
        number
        for header, cell in sorted(own, key=lambda pair: not words.NUMBERED(pair[0]))
        if ACCOUNT(header)
        for number in numbers_in_cell(cell, words.NUMBERED(header))
    )
    # 'Cash' and 'Margin' may be two sides of one account.
    named = [cell for header, cell in cells if cell and not words.CLASS(header)]
    named = named or [cell for _, cell in cells if cell]
    return AccountId(next(numbers, None), wording, " ".join(named).casefold())
