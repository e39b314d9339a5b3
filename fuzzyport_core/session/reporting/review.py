"""Coming back: how far the account has drifted from the accepted round, and what happened."""

import datetime
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from scipy.special import ndtri

from fuzzyport_core._text import chance, counted, listed
from fuzzyport_core.account.money import show_money
from fuzzyport_core.analysis.portfolio.account_words import todays_standing
from fuzzyport_core.analysis.portfolio.change_words import change_line, good_as_it_is
from fuzzyport_core.criteria.years_ahead import Growth
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast.estimates import compoundings, spread_over
from fuzzyport_core.forecast.risk import variance_ahead
from fuzzyport_core.market.estimated import estimated_assets
from fuzzyport_core.market.today import has_today, risky, todays_allocation
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.reporting.glance import money_left_out
from fuzzyport_core.session.reporting.money_words import signed
from fuzzyport_core.session.reporting.proposal import PROPOSED, TODAY, Proposal
from fuzzyport_core.session.session import Session
from fuzzyport_core.session.state.rounds import Round
from fuzzyport_core.session.state.setup import Setup

DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class Passage:
    """What became of the accepted portfolio, bought at the end of its data and held."""

    first: datetime.date
    last: datetime.date
    #: What 1 in each accepted asset became. NaN where the new data does not tell.
    growth: pd.Series

    @property
    def years(self) -> float:
        return (self.last - self.first).days / DAYS_A_YEAR


@dataclass(frozen=True)
class Review:
    accepted: Round
    now: Setup
    #: None for a round that was accepted before dates were kept.
    accepted_on: datetime.date | None
    today: datetime.date
    session: Session

    @classmethod
    def of(cls, session: Session, today: datetime.date | None = None) -> Self | None:
        """None until positions or prices have been loaded since a round was accepted."""
        if session.accepted is None:
            return None
        for name, day in filter(
            None, [(session.accepted, session.accepted_on), session.accepted_before]
        ):
            found = cls(
                session.round(name), session.setup, day, today or datetime.date.today(), session
            )
            if found.has_new_account or found.passage:
                return found
        return None

    @property
    def title(self) -> str:
        day = self.accepted_on
        dated = day is None or str(day) in self.accepted.name
        since = f"Since “{self.accepted.name}”"
        return since if dated else f"{since}, accepted on {day}"

    @property
    def has_new_account(self) -> bool:
        """Corrected names, kinds and costs make no new account, but other quantities do."""
        now, then = self.now, self.accepted.setup
        if now.dataset.account is None or not has_today(now.universe):
            return False
        return now.dataset.account != then.dataset.account or _shares(now) != _shares(then)

    @property
    def targets(self) -> pd.Series:
        return self.accepted.solution.weights[lambda weights: weights > 0]

    @cached_property
    def passage(self) -> Passage | None:
        """None unless the data now runs on for longer than it did, and was no estimate then."""
        then, dataset, old = (
            self.accepted.setup.universe,
            self.now.dataset.converted(self.now.selection),
            self.accepted.setup.dataset,
        )
        if (
            self.now.dataset is old
            or len(estimated_assets(then))
            or not (dataset.dated and old.dated)
        ):
            return None
        assert dataset.history is not None and old.history is not None and then.returns is not None
        known, before = (
            each.reindex(columns=self.targets.index) for each in (dataset.history, old.history)
        )
        first, last, rate = then.returns.index[-1], _common_end(known), then.risk_free_rate
        if last is None or last <= max(first, _common_end(before) or first):
            return None
        if dataset.kind == "prices":
            earlier = (
                known.loc[first - pd.Timedelta(days=10) : first].ffill().tail(1).sum(min_count=1)
            )
            growth = known.loc[:last].ffill().iloc[-1] / earlier
        else:
            rows = known.loc[first:last]
            growth = (1 + rows.iloc[1:]).prod(skipna=False) * (1 if first in rows.index else np.nan)
        cash = then.names[~risky(then)].intersection(growth.index)
        growth[cash] = (1 + (rate or 0)) ** ((last - first).days / DAYS_A_YEAR)
        return Passage(first.date(), last.date(), growth)

    @property
    def drift(self) -> pd.DataFrame:
        """Accepted weights beside the account's or, without a new one, those that prices gave."""
        if self.has_new_account:
            held = todays_allocation(self.now.universe)
        else:
            assert self.passage is not None
            worth = self.targets * self.passage.growth.fillna(1.0)
            held = worth / worth.sum()
        table = pd.DataFrame({"accepted": self.targets, "now": held[held != 0]}).fillna(0.0)
        table["drift"] = table["now"] - table["accepted"]
        return table.loc[table["drift"].abs().sort_values(ascending=False, kind="stable").index]

    @property
    def headline(self) -> str:
        """Whether the new account needs anything done, by the goals as they are now."""
        now = self.now
        if not (self.has_new_account and isinstance(solution := now.outcome, Solution)):
            return ""
        if left_out := money_left_out(Proposal.of(self.session)):
            return left_out.finding
        lead = good_as_it_is(now.universe, now.problem, solution)
        broken = "Something needs doing. " if todays_standing(solution) else ""
        return lead or broken + change_line(solution, now.universe.ledger, "A fresh proposal")

    @property
    def is_of_a_small_part(self) -> bool:
        """Whether most of the money was left out then, or is now."""
        return any(money_left_out(Proposal.as_it_was(s)) for s in (self.accepted.setup, self.now))

    @property
    def findings(self) -> list[str]:
        if self.is_of_a_small_part:
            whole_then = not money_left_out(Proposal.as_it_was(self.accepted.setup))
            earned = self._portfolios_return() if whole_then else ""
            return [*filter(None, ["So small a part of the money is not compared.", earned])]
        drift = self.drift["drift"]
        moves = listed(f"{name} {100 * move:+z.1f}" for name, move in drift[:3].items())
        source = "" if self.has_new_account else "Going by prices alone, "
        found = [
            f"{source}{drift.abs().sum() / 2:.1%} of the money would have to move to be back at "
            f"the accepted weights. The largest drifts, in points: {moves.replace('-', '−')}."
            if drift.abs().max() >= 5e-4
            else "The weights are still those that were accepted."
        ]
        later = (self._lasting(), *found, self._portfolios_return(), self._accounts_value())
        return [*filter(None, later)]

    def _lasting(self) -> str:
        fresh = Proposal.of(self.session)
        if self.has_new_account and fresh.plan.draws and isinstance(self.now.outcome, Solution):
            with suppress(InputError):
                then = Proposal.as_it_was(self.accepted.setup)
                was, now = then.projections[PROPOSED], fresh.projections[TODAY]
                words = f"As it is held now, the money lasts {fresh.plan.span} in "
                words += f"{chance(now.lasting)} of outcomes"
                if not then.plan.draws:
                    return f"{words}."
                same = self.now.answers.life == then.setup.answers.life
                other = "" if same else " The plan has been changed since."
                return f"{words}, against {chance(was.lasting)} then.{other}"
        return ""

    @property
    def reminders(self) -> list[str]:
        """For the adviser, and so not for the report."""
        prices = "Load newer prices too, to see what the accepted portfolio itself earned."
        plan = self.now.plan
        where = "" if plan.age is None else f", from age {plan.age},"
        years = f"The plan now runs{where} {plan.span}. If that is out of date, change it on Plan."
        return [prices, years] if self.passage is None else [years]

    def _portfolios_return(self) -> str:
        if (passage := self.passage) is None:
            return ""
        if passage.growth.isna().any():
            return (
                "The new data does not follow "
                f"{listed(passage.growth.index[passage.growth.isna()])} "
                f"from {passage.first}, so the accepted portfolio's return is not known."
            )
        earned = float(self.targets @ passage.growth) - 1
        words = (
            f"From {passage.first} to {passage.last} the accepted portfolio, bought and held, "
            f"returned {signed(earned)}."
        )
        if (expected := self._expected(passage.years)) is None:
            return words
        low, middle, high = expected - 1
        return (
            f"{words} Expected for that time: {signed(middle)}, and {signed(low)} to "
            f"{signed(high)} "
            f"in nine cases of ten. It was {_placed(earned, low, high)} that range."
        )

    def _accounts_value(self) -> str:
        then = Proposal.as_it_was(self.accepted.setup)
        ledger = self.now.universe.ledger
        if not (self.has_new_account and ledger and then.has_money):
            return ""
        words = (
            f"The money to allocate went from {show_money(then.amount, then.currency)} to "
            f"{ledger.money(ledger.to_allocate)}, with whatever was paid in or taken out."
        )
        first, last = self.accepted.setup.listed_on, self.now.listed_on
        if not (first and last and first < last):
            first, last = self.accepted_on or self.today, self.today
        years = self.passage.years if self.passage else (last - first).days / DAYS_A_YEAR
        # With no time to go by, the first year is the yardstick.
        timed, years = years >= 1 / 12, years if years >= 1 / 12 else 1.0
        if (expected := self._expected(years)) is None:
            return words
        plan, start = then.plan, then.starts[PROPOSED]
        paid = np.arange(1, min(int(years + 1 / 12), plan.years) + 1)
        flows = plan.net_flows(plan.yearly_spending)[: len(paid)] * (1 + plan.inflation) ** paid
        low, middle, high = (
            max(start * growth + flows @ growth ** (1 - paid / years), 0)
            for growth in expected * (1 - plan.fee) ** years
        )
        span = counted(round(12 * years), "month") if timed else "a year"
        return (
            f"{words} The plan expected {then.roughly(middle)} after {span}, and "
            f"{then.roughly(low)} to {then.roughly(high)} in nine cases of ten"
            f"{', in the money of that time' if then.plan.inflation else ''}."
        )

    def _expected(self, years: float) -> np.ndarray | None:
        """What 1 was to become, by the forecast as it was: the 5th, 50th and 95th percentile."""
        universe = self.accepted.setup.universe.by_name
        x, per_year = (
            self.accepted.solution.weights[universe.names].to_numpy(),
            compoundings(universe),
        )
        try:
            growth = Growth().formula(universe).value(x)
            volatility = variance_ahead(universe, x, "A review") ** 0.5
        except InputError:
            return None
        drift = years * per_year * np.log(max(1 + growth / per_year, 1e-6))
        spread = volatility * spread_over(universe, years)
        return np.asarray(np.exp(drift + spread * ndtri([0.05, 0.5, 0.95])))


def _shares(setup: Setup) -> dict[str, float | None]:
    ledger = setup.universe.ledger
    return {each.symbol: each.position.shares for each in ledger.entries} if ledger else {}


def _common_end(history: pd.DataFrame) -> pd.Timestamp | None:
    """One asset's prices often end later than another's, and only what all have counts."""
    ends = [series.last_valid_index() for _, series in history.dropna(axis=1, how="all").items()]
    return min(map(pd.Timestamp, map(str, ends)), default=None)


def _placed(value: float, low: float, high: float) -> str:
    return "below" if value < low else "above" if value > high else "within"
