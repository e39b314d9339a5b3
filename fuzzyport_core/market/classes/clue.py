"""What one piece of evidence says of an asset."""

from dataclasses import dataclass

#: Half an answer: a fund of some kind, or stocks that may be one company's or many.
SOME_FUND, SOME_STOCKS = "fund", "stocks"
#: The sources, each to follow "from".
TYPED, TICKER, RETURNS, NAME = "the asset table", "its ticker", "its returns", "its name"
NO_CLUE = "no clue"

#: Stocks, bonds, cash and other.
Mix = tuple[float, float, float, float]
_USUAL: dict[str | None, Mix] = {
    "mixed_fund": (0.6, 0.4, 0.0, 0.0),
    "bond": (0.0, 1.0, 0.0, 0.0),
    "cash": (0.0, 0.0, 1.0, 0.0),
    "commodity": (0.0, 0.0, 0.0, 1.0),
    "crypto": (0.0, 0.0, 0.0, 1.0),
}


@dataclass(frozen=True)
class Clue:
    #: A class, half an answer, or nothing.
    kind: str | None = None
    source: str = NO_CLUE
    #: Where more is known than what is usual for the class.
    mix: Mix | None = None
    #: Where that is not the source of the class.
    mix_source: str | None = None
    #: The fund moves this many times as far as its mix. An inverse one's is negative.
    leverage: float = 1.0
    #: One sector, one size or a few countries.
    narrow: bool = False

    @property
    def firm(self) -> bool:
        """Whether it outranks the returns."""
        open_ended = self.kind in (None, SOME_FUND, SOME_STOCKS)
        return not open_ended and self.source not in (NAME, RETURNS, NO_CLUE)

    @property
    def parts(self) -> Mix:
        """They add up to 1, since what a leveraged fund borrows is negative cash."""
        usual = _USUAL.get(self.kind, (1.0, 0.0, 0.0, 0.0))
        stocks, bonds, cash, other = (self.leverage * part + 0.0 for part in self.mix or usual)
        return stocks, bonds, cash + (1 - self.leverage), other


def stocks_and_bonds(stocks: float) -> Mix:
    return stocks, round(1 - stocks, 12), 0.0, 0.0


def class_of_mix(mix: Mix) -> str:
    stocks, bonds, cash, other = mix
    if stocks >= 0.85 and bonds < 0.05:
        return "stock_fund"
    if stocks >= 0.05:
        return "mixed_fund"
    if other > bonds + cash:
        return "commodity"
    return "bond" if bonds >= 0.2 else "cash"


def of_stock_share(stocks: float, source: str) -> Clue:
    mix = stocks_and_bonds(stocks)
    return Clue(class_of_mix(mix), source, mix)
