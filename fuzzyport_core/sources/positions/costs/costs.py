"""What a row's shares cost. A total, a figure per share and the value less a gain check each other.

Where they do not agree, or the figure may be in another unit, the cost stays unknown.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Literal, get_args

from fuzzyport_core.sources.positions.costs.cost_columns import (
    BASE,
    CostColumn,
    Role,
    cost_readings,
    fees_column,
    gain_columns,
    role_by_header,
)
from fuzzyport_core.sources.positions.rows.currencies import ExchangeRates
from fuzzyport_core.sources.positions.rows.listing import Listing
from fuzzyport_core.sources.positions.rows.rows import ExportRow, close
from fuzzyport_core.sources.reading.currency_words import PENCE, major
from fuzzyport_core.sources.reading.options import ReadOptions

Gap = Literal["not given", "conflict", "currency", "unit", "total"]
#: So many rows decide how a column is read.
_SAMPLE = 200


@dataclass(frozen=True)
class Cost:
    amount: float | None = None
    #: Why it is unknown, in a list that has costs.
    gap: Gap | None = None
    #: A second figure agrees.
    confirmed: bool = False


@dataclass(frozen=True)
class _Claim:
    """What one cell makes the cost, in the account's currency."""

    role: Role
    amount: float
    #: How far rounding may have moved it.
    slack: float
    #: It can stand alone. Otherwise its currency or its unit needs the value to confirm it.
    sure: bool
    firm: bool

    @property
    def from_the_value(self) -> bool:
        return self.role in ("gain", "percent")

    def agrees(self, other: "_Claim") -> bool:
        gap = abs(self.amount - other.amount)
        return gap <= self.slack + other.slack + 1e-4 * abs(self.amount) + 1e-9

    def adds_fees_to(self, unit: "_Claim") -> bool:
        most = max(0.015 * unit.amount, min(25.0, 0.1 * unit.amount))
        return self.role != unit.role == "unit" and 0 <= self.amount - unit.amount <= most


class Costs:
    """One table's costs."""

    def __init__(self, listing: Listing, exchange: ExchangeRates, options: ReadOptions) -> None:
        self._listing, self._exchange = listing, exchange
        self._chosen = bool(options.cost_column or options.unit_cost_column)
        self._gains, self._fees = gain_columns(listing, options), fees_column(listing)
        held = [r for row in listing.rows if row.kind == "position" for r in (row, *row.lots)]
        held = [row for row in held if (row.shares or 0) > 0]
        self._sample = held[:: len(held) // _SAMPLE + 1]
        readings = cost_readings(listing, options)
        decided = (self._decided(ways, readings) for ways in readings)
        self.columns = [self._turned(each) for each in decided if each]
        #: The columns of costs that could be a total as well as a figure per share.
        self.unclear = [
            ways[0].column
            for ways in readings
            if all(ways[0].column is not each.column for each in self.columns)
        ]
        self._costs = {row.index: self._cost(row) for row in held}
        self._check_totals()

    def of(self, row: ExportRow) -> Cost:
        return self._costs.get(row.index, Cost())

    @property
    def source(self) -> CostColumn | None:
        firm = [each for each in (*self.columns, *self._gains) if each.firm]
        return min(firm, key=lambda each: get_args(Role).index(each.role), default=None)

    def _is_foreign(self, row: ExportRow) -> bool:
        own = {major(row.quoted_in), major(row.valued_in)} - {None, self._exchange.currency}
        return bool(own or (row.price and row.value and row.scale is None and not row.derivative))

    def _worth(self, row: ExportRow) -> float | None:
        return self._exchange.worth(row) * (self._scale(row) if row.value is None else 1) or None

    def _scale(self, row: ExportRow) -> float:
        """What the price is multiplied by, apart from any exchange rate."""
        price = self._listing.figures.price
        in_percent = price and "%" in price.column.cells[row.index]
        return row.scale or (0.01 if in_percent else 1.0)

    def _claims(self, each: CostColumn, row: ExportRow) -> Iterator[_Claim]:
        figure, shares = float(each.values[row.index]), row.shares or 0.0
        named, foreign = each.currency(row.index, row.quoted_in), self._is_foreign(row)
        ours = named == BASE or major(named) == self._exchange.currency
        ours = bool(named) and (ours or not (foreign or self._exchange.currency))
        if not math.isfinite(figure) or (named and not ours and each.role != "percent"):
            return
        # A cost at today's exchange rate is not what was paid.
        sure, rate = ours or not foreign, self._exchange.rate(row)
        in_pence = named == PENCE or (not named and row.valued_in == PENCE)
        money, half = 0.01 if in_pence else 1.0, each.step / 2
        if each.role == "total":
            yield _Claim("total", figure * money, half * money, sure, each.firm)
        elif each.role == "unit":
            for scale, likely in self._unit_scales(each, row, named):
                amount, slack = figure * shares * scale, half * shares * scale
                yield _Claim("unit", amount, slack, sure and likely, each.firm)
        elif (worth := self._worth(row)) and not (foreign and rate != 1):
            if each.role == "gain":
                for base, alone in self._gain_bases(row, worth):
                    slack = half * money + (0.5 if each.step == 1 else 0.005)
                    yield _Claim("gain", base - figure * money, slack, sure and alone, each.firm)
            elif figure > -100 and figure:
                amount = worth / (1 + figure / 100)
                slack = amount * min(half, 0.05) / (100 + figure) + 0.01
                yield _Claim("percent", amount, slack, False, False)

    def _gain_bases(self, row: ExportRow, worth: float) -> list[tuple[float, bool]]:
        """A bond's value may hold accrued interest, which its gain does not."""
        if row.value is None:
            price = self._listing.figures.price
            return [(worth, bool(price and price.rank >= 2.5))]
        quoted = (row.shares or 0) * (row.price or 0) * (row.scale or 0)
        if row.scale == 0.01 and row.quoted_in != PENCE and not close(quoted, row.value):
            return [(worth, False), (quoted, False)]
        return [(worth, True)]

    def _unit_scales(
        self, each: CostColumn, row: ExportRow, named: str | None
    ) -> list[tuple[float, bool]]:
        """A cost per share is mostly quoted as the price is: in pence, or for 100 of a bond."""
        figure, worth = float(each.values[row.index]), self._worth(row)
        if named == PENCE or "%" in each.column.cells[row.index]:
            return [(0.01, True)]
        if named and row.quoted_in == PENCE:
            return [(1.0, True)]
        usual = 0.01 if row.quoted_in == PENCE else self._scale(row)
        if worth:
            times = abs(figure) * (row.shares or 0) * usual / worth
            likely = 1 / 4 < times < 4 if usual != 1 else 1 / 500 < times < 25
        else:
            name = (row.identity and row.identity.name) or ""
            likely = usual == 1 and not (row.derivative or "%" in name)
        others = [(scale, False) for scale in (1.0, 0.01, 100.0, 1e-4) if scale != usual]
        return [(usual, likely or (self._chosen and not row.derivative)), *others]

    def _decided(
        self, ways: list[CostColumn], readings: list[list[CostColumn]]
    ) -> CostColumn | None:
        """By what the other columns confirm, or else by its header and the size of its figures."""
        if len(ways) == 1:
            return ways[0]
        hint, outright = role_by_header(ways[0].column.header)
        others = [way for each in readings if each is not ways for way in each]
        support = {way: self._support(way, self._gains) for way in ways}
        if max(support.values()) <= 0.5:
            support = {
                way: self._support(way, [each for each in others if each.role != way.role])
                for way in ways
            }
        misfit = {way: self._misfit(way) for way in ways}
        best = max(ways, key=lambda way: (support[way], way.role == hint, -misfit[way]))
        if support[best] > 0.5:
            return best
        best = min(ways, key=lambda way: (hint not in (None, way.role), misfit[way]))
        alternatives = [
            way for way in ways if way is not best and not (outright and way.role != hint)
        ]
        alternatives = [
            way for way in alternatives if way.role == best.role or self._has_many_shares()
        ]
        leads = [(way, misfit[way] - misfit[best]) for way in alternatives]
        # One share may well have risen twentyfold, and so look like a price.
        needed = 4.0 if best.role == "unit" and len(self._sample) < 3 else 1.5
        leeway = -1.0 if len(self._sample) < 2 else -0.5
        clear = all(lead > (leeway if hint and way.role != hint else needed) for way, lead in leads)
        return best if clear and misfit[best] < (5 if hint else 1.5) else None

    def _has_many_shares(self) -> bool:
        return any(row.shares != 1 for row in self._sample)

    def _support(self, way: CostColumn, witnesses: Sequence[CostColumn]) -> float:
        """The share of the rows in which another column gives the same cost."""
        agreed = []
        for row in self._sample:
            # At some other scale, a total would pass for the cost of each of 100 shares.
            own = list(self._claims(way, row))[: 1 if row.shares in (100, 10_000) else None]
            theirs = [
                claim
                for each in witnesses
                for claim in list(self._claims(each, row))[: 1 if each.role == "unit" else None]
            ]
            if own and own[0].amount and theirs and row.shares != 1:
                agreed.append(any(_alike(a, b) for a in own for b in theirs))
        return fmean(agreed) if agreed else 0.0

    def _misfit(self, way: CostColumn) -> float:
        """How far its costs are from the values, as the mean of a logarithm."""
        gaps = [
            abs(math.log(abs(claim.amount / worth)))
            for row in self._sample
            if (claim := next(self._claims(way, row), None))
            and claim.amount
            and (worth := self._worth(row))
        ]
        return fmean(gaps) if gaps else 0.0

    def _turned(self, each: CostColumn) -> CostColumn:
        """Some lists write every cost as money that went out."""
        turned = replace(each, values=-each.values)
        negative = all(not each.values[row.index] > 0 for row in self._sample)
        return turned if negative and self._support(turned, self._gains) > 0.5 else each

    def _cost(self, row: ExportRow) -> Cost:
        if not (self.columns or self.unclear or any(each.firm for each in self._gains)):
            return Cost()
        claims = [c for each in (*self.columns, *self._gains) for c in self._claims(each, row)]
        written = [float(each.values[row.index]) for each in self.columns]
        stated = [figure for figure in written if math.isfinite(figure)]
        worth = self._worth(row) or math.nan
        if not any(stated):
            # A broker that lacks the cost writes a zero, and a gain of nothing or of everything.
            gains = [c for c in claims if c.role == "gain"]
            if stated and any(abs(c.amount) <= c.slack for c in gains):
                return Cost(0.0, confirmed=True)
            claims = [c for c in claims if c.from_the_value and c.slack < abs(c.amount - worth)]
            if self.columns or not any(c.firm and abs(c.amount) > c.slack for c in claims):
                named = any(math.isfinite(e.values[row.index]) for e in self._gains if e.firm)
                elsewhere = named and not self.columns and self._is_foreign(row)
                return Cost(
                    gap="currency" if elsewhere else "unit" if self.unclear else "not given"
                )
        best = _settled(claims)
        if best is None:
            sure = any(claim.sure and claim.firm for claim in claims)
            return Cost(gap="conflict" if sure else "currency" if self._is_foreign(row) else "unit")
        confirmed = any(other.role != best.role and _alike(best, other) for other in claims)
        if best.role == "gain" and best.amount < 0:
            return Cost(gap="conflict")
        if not (confirmed or self._chosen) and best.amount > 60 * worth:
            return Cost(gap="unit")
        fees = self._fees_of(row) if best.role == "unit" and not confirmed else 0.0
        return Cost(round(best.amount + fees, 6 if best.role == "total" else 2), None, confirmed)

    def _fees_of(self, row: ExportRow) -> float:
        block = self._listing.block
        fees = float(self._fees.ways(block.decimal)[0][row.index]) if self._fees else 0.0
        return abs(fees) if math.isfinite(fees) else 0.0

    def _check_totals(self) -> None:
        """Costs that nothing else confirms must come to their total."""
        column = self.source if self.source and self.source.role != "unit" else None
        run: list[ExportRow] = []
        for row in self._listing.rows if column and not self._chosen else ():
            if row.kind != "total":
                run.append(row)
                continue
            assert column is not None
            stated, held = column.values[row.index], [r for r in run if r.kind == "position"]
            costs = [self.of(each).amount for each in held]
            sums = [sum(r.value or 0 for r in rows) for rows in (held, run)]
            is_theirs = row.value and any(close(each, row.value, len(run)) for each in sums)
            if is_theirs and abs(stated) > 0 and None not in costs:
                found = sum(filter(None, costs))
                stated = sums[0] - stated if column.role == "gain" else stated
                cash = [r.value or 0.0 for r in run if r.kind == "cash"]
                allowed = (found, found + sum(cash), *(found + each for each in cash))
                if not any(close(each, float(stated), len(run)) for each in allowed):
                    doubted = (r.index for r in held if not self.of(r).confirmed)
                    self._costs |= dict.fromkeys(doubted, Cost(gap="total"))
            run = []


def _alike(first: _Claim, second: _Claim) -> bool:
    return first.agrees(second) or any(
        a.firm and a.adds_fees_to(b) for a, b in ((first, second), (second, first))
    )


def _settled(claims: list[_Claim]) -> _Claim | None:
    """The figure with more kinds of evidence than any other. A stated total is never outvoted."""

    def is_proven(claim: _Claim) -> bool:
        witnesses = (each for each in claims if each.role != claim.role and _alike(claim, each))
        return any(each.from_the_value or each.sure or claim.role == "gain" for each in witnesses)

    def backing(claim: _Claim) -> int:
        return len({"gain" if e.from_the_value else e.role for e in claims if claim.agrees(e)})

    standing = [each for each in claims if each.firm and (each.sure or is_proven(each))]
    # A price that was paid leaves out the fees, which are part of the cost.
    standing = [each for each in standing if not any(o.adds_fees_to(each) for o in standing)]
    if not standing:
        return None
    totals = [each for each in standing if each.role == "total"]
    best = max(totals or standing, key=lambda each: (backing(each), -each.slack))
    if any(not best.agrees(each) and backing(each) >= backing(best) for each in standing):
        return None
    # A cost per share is rounded, where a gain that agrees with it is exact.
    exact = (each for each in claims if each.role == "gain" and best.agrees(each))
    return min((best, *exact), key=lambda each: each.slack) if best.role == "unit" else best
