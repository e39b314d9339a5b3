"""Which columns say what each row is, and which must never leave the file."""

import re
from dataclasses import dataclass, field

from fuzzyport_core.account.position import ISIN
from fuzzyport_core.sources.positions.cells import ExportColumn, is_date
from fuzzyport_core.sources.positions.tables.blocks import Block
from fuzzyport_core.sources.positions.tables.figures import Figures, chosen_column
from fuzzyport_core.sources.reading import words
from fuzzyport_core.sources.reading.numbers import is_missing

_TICKER = re.compile(r"[A-Z0-9^][A-Z0-9&]{0,9}([./:-][A-Za-z]{1,4}| [A-Z])?\**")
# After an exchange, or a US fund's. Other brackets hold such things as (ACC) and (DE).
_TICKER_IN_NAME = re.compile(r"\((?:[A-Z]+:([A-Z0-9.]{1,8})|([A-Z]{4,5}X))\)$")
_NATIONAL = words.Words("wkn cusip sedol valoren*")
_OF_THE_LISTING = words.Words(
    "currency ccy exchange wahrung* devise moneda valuta* borse* discriminator*"
)
_OF_THE_LOT = words.Words("period term source status method grant award haltedauer")


@dataclass(frozen=True)
class Identity:
    symbol: str
    name: str | None
    codes: tuple[str, ...]

    @property
    def has_isin(self) -> bool:
        return any(map(ISIN.fullmatch, (self.symbol, *self.codes)))


@dataclass(frozen=True, eq=False)
class Names:
    #: Tickers first, then codes.
    symbols: list[ExportColumn]
    name: ExportColumn | None
    #: The investor said which column names the assets.
    chosen: bool = False
    #: Where no column names anything: each lot's security by its row, or "" if it is unknown.
    lots: dict[int, str] = field(default_factory=dict)

    @property
    def used(self) -> list[ExportColumn]:
        return [*self.symbols, *filter(None, [self.name])]

    def of(self, row: int) -> Identity | None:
        if row in self.lots:
            return Identity(self.lots[row], None, ())

        def text(column: ExportColumn | None) -> str:
            cell = " ".join(column.cells[row].split()) if column else ""
            # 'X' and 'NA' are tickers too. A lot may have its date in the symbol's place.
            return "" if (is_missing(cell) and cell not in ("X", "NA")) or is_date(cell) else cell

        name, symbols = text(self.name), [*filter(None, map(text, self.symbols))]
        inside = [
            *ISIN.findall(" ".join([*symbols, name])),
            *map("".join, _TICKER_IN_NAME.findall(name)),
        ]
        if not symbols and not name:
            return None
        symbol = symbols[0] if symbols else next(reversed(inside), name)
        codes = dict.fromkeys(
            code
            for code in (*symbols, *inside)
            if code != symbol and (len(code) > 4 or code in inside)
        )
        return Identity(symbol, name or None, tuple(codes))


def is_private(column: ExportColumn) -> bool:
    """Whether it may hold an account's number or its owner's name."""
    header = column.header
    return words.PRIVATE(header) and not (words.SECURITY(header) or _names_securities(header))


def _names_securities(header: str) -> bool:
    return words.TICKER(header) and not re.search("股东|账|帐", header)


def names_of(block: Block, figures: Figures, wanted: str | None) -> Names | None:
    held = [row for row, count in enumerate(figures.shares.values) if count == count]
    # A table of cash alone has no quantities.
    held = held or list(range(len(block.rows)))

    def share(column: ExportColumn, test: re.Pattern[str]) -> float:
        cells = [column.cells[row] for row in held if not is_missing(column.cells[row])]
        return sum(bool(test.fullmatch(cell)) for cell in cells) / max(len(cells), 1)

    def variety(column: ExportColumn) -> int:
        return len({column.cells[row] for row in held if not is_missing(column.cells[row])})

    usable = [
        c
        for c in block.columns
        if c not in figures.used and variety(c) and not (is_private(c) or _is_about_it(c))
    ]
    tickers = [c for c in usable if words.TICKER(c.header) and share(c, ISIN) < 1]
    isins = [c for c in usable if c not in tickers and share(c, ISIN) > 0.5]
    codes = [c for c in usable if c not in (*tickers, *isins) and words.CODE(c.header)]
    texts = [
        c
        for c in usable
        if c not in (*tickers, *isins, *codes) and not (c.numeric or c.dated or c.of_currencies)
    ]
    most = max(map(variety, (*tickers, *isins, *codes, *texts)), default=0)
    # An unknown header may hide an owner or a category, which repeat where securities do not.
    texts = [
        c
        for c in texts
        if words.NAME(c.header)
        or (variety(c) > 0.8 * most and (most > 1 or not (tickers or isins or codes)))
    ]
    texts.sort(key=lambda c: (not words.NAME(c.header), -variety(c)))
    if not tickers:
        short = [c for c in (*codes, *texts) if share(c, _TICKER) > 0.8 and not c.numeric]
        only_name = texts if isins and len(texts) == 1 and words.NAME(texts[0].header) else []
        tickers = [
            c
            for c in short
            if not _NATIONAL(c.header) and c not in only_name and variety(c) > 0.8 * most
        ][:1]
    texts = [c for c in texts if c not in tickers]
    named = [c for c in texts if words.NAME(c.header)] or (
        [] if tickers and words.TICKER(tickers[0].header) else texts
    )

    def merit(column: ExportColumn) -> tuple[int, int, int]:
        """A security has one price, where a product or a provider has many."""
        prices = figures.price.column.cells if figures.price else column.cells
        clashes = len({(column.cells[row], prices[row]) for row in held}) - variety(column)
        return variety(column), -clashes, sum(len(column.cells[row]) for row in held)

    name = max(named, key=merit, default=None)
    symbols = list(dict.fromkeys([*tickers, *isins, *codes]))
    if wanted:
        first = chosen_column(block, wanted)
        return Names([first, *(c for c in symbols if c is not first)], name, chosen=True)
    return Names(symbols, name) if symbols or name else None


def exchange_column(block: Block) -> ExportColumn | None:
    """The one that says where each security is traded."""
    named = (c for c in block.columns if words.EXCHANGE.make_up(c.header))
    return next((c for c in named if c.filled and not c.numeric), None)


def _is_about_it(column: ExportColumn) -> bool:
    """A header such as 'Security type' or 'Currency code' describes, and does not identify."""
    header = column.header
    described = (
        words.CLASS(header) or _OF_THE_LISTING(header) or header.casefold().startswith("underlying")
    )
    described = described or _OF_THE_LOT(header)
    return described or (column.of_currencies and not words.TICKER(header))
