"""What the investor can say about a file, and the doubts that ask them to."""

import re
from collections.abc import Iterable
from typing import Literal, cast

from fuzzyport_core._record import Record
from fuzzyport_core.account.position import symbol_key
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.currencies.codes import currency_code
from fuzzyport_core.notes import Note, files, refusals

Kind = Literal[
    "prices",
    "returns",
    "dividends",
    "rates",
    "assets",
    "positions",
    "covariance",
    "exchange_rates",
    "fund",
]
DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]

#: Each option's label, and the labels of its choices where these are fixed.
OPTIONS: dict[str, tuple[str, dict[str, str]]] = {
    "kind": (
        "It holds",
        {
            "prices": "Prices",
            "returns": "Returns",
            "dividends": "Dividends",
            "rates": "Interest rates (not used)",
            "assets": "An asset table",
            "positions": "A list of positions",
            "covariance": "A covariance table",
            "exchange_rates": "Exchange rates",
            "fund": "What a fund holds",
        },
    ),
    "date_order": (
        "Order of dates",
        {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"},
    ),
    "decimal": ("Decimal mark", {"point": "Point (1,234.5)", "comma": "Comma (1.234,5)"}),
    "units": ("Rates are in", {"fraction": "Fractions (0.05)", "percent": "Percent (5)"}),
    "returns_are": ("Returns are", {"simple": "Simple", "log": "Logarithmic"}),
    "assets_in": ("Assets are in", {"columns": "Columns", "rows": "Rows"}),
    "encoding": ("Encoding", {}),
    "sheet": ("Sheet", {}),
    "column": ("Column to use", {}),
    "prices_in": ("Currency of the prices", {}),
    "fund": ("The fund that holds these", {}),
    "table": ("Table of positions", {}),
    "symbol_column": ("Symbols or names are in", {}),
    "security": ("Symbol of these lots", {}),
    "shares_column": ("Quantities are in", {}),
    "price_column": ("Today's prices are in", {}),
    "value_column": ("Today's values are in", {}),
    "cost_column": ("Total costs are in", {}),
    "unit_cost_column": ("Costs per share are in", {}),
    "bad_lots": ("A cost or a date that cannot be", {"unknown": "Is unknown"}),
    "value_currency": ("All values are in", {}),
    "exchange_rates": ("Exchange rates", {}),
    "other_rows": (
        "Incomplete rows",
        {"cash": "Are cash", "positions": "Are positions", "ignore": "Are not holdings"},
    ),
    "listed_cash": ("Its cash", {}),
    "totals": ("A total that differs", {"ignore": "Is to be ignored"}),
    "repeated_list": (
        "This list",
        {
            "replace": "Replaces the other list",
            "ignore": "Is to be left out",
            "add": "Is another account: add it",
        },
    ),
}
#: The options that say how to read a list of positions, and nothing else.
FOR_POSITIONS = tuple(OPTIONS)[tuple(OPTIONS).index("table") :]


class ReadOptions(Record):
    kind: Kind | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    units: Literal["fraction", "percent"] | None = None
    returns_are: Literal["simple", "log"] | None = None
    assets_in: Literal["columns", "rows"] | None = None
    encoding: str | None = None
    sheet: str | None = None
    column: str | None = None
    prices_in: str | None = None
    fund: str | None = None
    table: str | None = None
    symbol_column: str | None = None
    security: str | None = None
    shares_column: str | None = None
    price_column: str | None = None
    value_column: str | None = None
    cost_column: str | None = None
    unit_cost_column: str | None = None
    bad_lots: Literal["unknown"] | None = None
    value_currency: str | None = None
    exchange_rates: str | None = None
    other_rows: Literal["cash", "positions", "ignore"] | None = None
    listed_cash: str | None = None
    totals: Literal["ignore"] | None = None
    repeated_list: Literal["replace", "ignore", "add"] | None = None

    def currencies_given(self) -> tuple[str | None, dict[str, str]]:
        """From 'USD, SAP=EUR': the currency in general, and those of single series by their key."""
        general, named = None, dict[str, str]()
        for part in re.split(
            r"[,;]|(?<=\=...)\s|(?<=^[A-Za-z]{3})\s(?=\S+=)", self.prices_in or ""
        ):
            name, _, code = part.strip().rpartition("=")
            if name:
                named[symbol_key(name)] = currency_code(code)
            elif code and general:
                raise InputError(
                    f"'{self.prices_in}' gives two currencies. Write it as in USD, SAP=EUR."
                )
            elif code:
                general = currency_code(code)
        return general, named


class Doubt(InputError):
    """The file reads in more than one way, and `option` would settle which."""

    def __init__(self, question: str, option: str, choices: tuple[str, ...]) -> None:
        self.question, self.option, self.choices = question, option, choices
        super().__init__(refusals.doubt(question, _flag(option), choices))

    def __reduce__(self) -> tuple[type["Doubt"], tuple[str, str, tuple[str, ...]]]:
        return Doubt, (self.question, self.option, self.choices)


class Log:
    """What the steps find out along the way."""

    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        #: Details of the reading, such as the column that was used.
        self.details: list[str] = []
        self._notes: list[Note] = []
        #: Signs that the file is cut short. They outlast a reader that clears the notes.
        self.cuts: list[Note] = []
        #: For options without fixed choices, those that this file offers.
        self.offers: dict[str, tuple[str, ...]] = {}
        #: The options that had something to apply to.
        self.applied = {"kind", "decimal", "assets_in"}

    @property
    def notes(self) -> list[Note]:
        """Things that could make a result wrong, which travel with it."""
        self._notes[:0] = [cut for cut in dict.fromkeys(self.cuts) if cut not in self._notes]
        return self._notes

    def applying(self, option: str) -> str | None:
        self.applied.add(option)
        return cast(str | None, getattr(self.options, option))


def idle_options(options: ReadOptions, logs: Iterable[Log]) -> list[Note]:
    """Notes on the options that no file had a use for. Those that choose the data are errors."""
    applied = {"kind"}.union(*(log.applied for log in logs))
    idle = [name for name, value in options if value is not None and name not in applied]
    flags = {name: f"{_flag(name)} {getattr(options, name)}" for name in idle}
    for name, lack in (
        ("column", "No file has a column of that name"),
        ("sheet", "No file is a workbook"),
    ):
        if name in idle:
            raise InputError(f"{flags[name]} cannot apply. {lack}. Correct it, or leave it out.")
    return [files.idle_option(flag) for flag in flags.values()]


def _flag(option: str) -> str:
    return f"--{option.replace('_', '-')}"
