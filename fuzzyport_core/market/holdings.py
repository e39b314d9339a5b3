"""What a fund holds, as one source tells it."""

from pydantic import Field

from fuzzyport_core._record import Number, Record

#: What every asset is a mix of.
PARTS = ("stocks", "bonds", "cash", "other")


class FundHoldings(Record):
    """What the source does not tell is empty."""

    #: For a sentence: "the issuer's file of 2025-11-28", or "Yahoo".
    source: str
    #: By one of `PARTS`, as shares of the whole fund.
    mix: dict[str, Number] = Field(default_factory=dict)
    #: As shares of the fund's stocks, under the source's own names.
    sectors: dict[str, Number] = Field(default_factory=dict)
    #: By symbol, or by name where there is none, as shares of the fund. It may be the top few.
    companies: dict[str, Number] = Field(default_factory=dict)
    #: The companies' names, by those keys.
    names: dict[str, str] = Field(default_factory=dict)
    #: Their sectors, by those keys, under the source's own names.
    company_sectors: dict[str, str] = Field(default_factory=dict)
    expense_ratio: Number | None = None


#: By a fund's name among the assets or the positions, what is known of it, the best evidence first.
Funds = dict[str, tuple[FundHoldings, ...]]
