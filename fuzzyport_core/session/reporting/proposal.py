"""A portfolio in the investor's money. The pages and the report all take their figures here."""

from collections import Counter
from dataclasses import dataclass
from typing import Self

import pandas as pd

from fuzzyport_core._memo import Memo
from fuzzyport_core._types import Floats
from fuzzyport_core.account.money import show_roughly
from fuzzyport_core.analysis.orders.result import Orders
from fuzzyport_core.analysis.orders.sheet import price_sheet
from fuzzyport_core.analysis.plan.bad_times import Stretch, risk_shares, worst_stretches
from fuzzyport_core.analysis.plan.plan import Plan
from fuzzyport_core.analysis.plan.projection import Projection, after_tax, projection_of
from fuzzyport_core.analysis.plan.replay import Replay, replay_of
from fuzzyport_core.market.today import has_today, todays_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.session.answers.derive import EXAMPLE_AMOUNT
from fuzzyport_core.session.answers.goals import OF_MONEY
from fuzzyport_core.session.state.as_of import as_of
from fuzzyport_core.session.state.contents import Contents
from fuzzyport_core.session.state.order_sheet import OrderSheet
from fuzzyport_core.session.state.setup import Setup

TODAY, PROPOSED = "Today", "Proposed"


@dataclass(frozen=True)
class Proposal:
    setup: Setup
    plan: Plan
    sheet: OrderSheet
    #: To invest, where there is no account.
    cash: float | None

    @classmethod
    def of(cls, session: Contents, chosen: Setup | None = None) -> Self:
        """The current portfolio, or a kept one as reached from the account as it is now."""
        now = session.setup
        setup = as_of(chosen or now, now)
        lived = setup if setup is chosen and session.holds_its_plan(setup) else now
        return cls(setup, lived.plan, session.order_sheet, lived.answers.amount)

    @classmethod
    def as_it_was(cls, kept: Setup) -> Self:
        return cls(kept, kept.plan, OrderSheet(), kept.answers.amount)

    @property
    def universe(self) -> Universe:
        return self.setup.universe.by_name

    @property
    def has_money(self) -> bool:
        return self.universe.ledger is not None or self.cash is not None

    @property
    def amount(self) -> float:
        if ledger := self.universe.ledger:
            return ledger.to_allocate
        return EXAMPLE_AMOUNT if self.cash is None else self.cash

    @property
    def currency(self) -> str | None:
        return (self.universe.ledger or self.universe).currency

    @property
    def names(self) -> dict[str, str]:
        """What stands in for an ISIN. Namesakes keep theirs, so that they can be told apart."""
        names = self.universe.ledger.names if self.universe.ledger else {}
        uses = Counter([*names.values(), *self.universe.names])
        return {symbol: name for symbol, name in names.items() if uses[name] == 1}

    def roughly(self, amount: float) -> str:
        return show_roughly(amount, self.currency)

    @property
    def portfolios(self) -> dict[str, Floats]:
        """Today's weights, if there are any, and the proposed ones."""
        universe = self.universe
        today = {TODAY: todays_weights(universe, "A plan")} if has_today(universe) else {}
        return today | {PROPOSED: self.setup.solution.weights[universe.names].to_numpy()}

    @property
    def starts(self) -> dict[str, float]:
        """The money that each portfolio's plan starts from."""
        left = after_tax(self.amount, self.setup.solution)
        return {name: left if name == PROPOSED else self.amount for name in self.portfolios}

    @property
    def projections(self) -> dict[str, Projection]:
        plan = self.plan.changed(hoped_sum=None, least_sum=None)

        def simulated(name: str, x: Floats, start: float) -> Projection:
            # Today's outlasts a move of the goals.
            recent = self.universe.memo.get("plans", lambda: Memo(2))
            memo = recent if name == TODAY else self.setup.memo
            return memo.get(
                ("plan", start, plan), lambda: projection_of(self.universe, x, start, plan)
            )

        return {name: simulated(name, x, self.starts[name]) for name, x in self.portfolios.items()}

    @property
    def replays(self) -> dict[str, Replay]:
        return {
            name: replay_of(self.universe, x, self.starts[name], self.plan)
            for name, x in self.portfolios.items()
        }

    @property
    def follows_the_plan(self) -> bool:
        """False once the goal of the plan's money has other levels or years than the plan's."""
        overruled = any(
            {slot.aspiration, slot.limit} & {"typed", "pinned"}
            or "years" in self.setup.answers.goals.get(slot.key, {})
            for slot in self.setup.derived.slots
            if slot.key in OF_MONEY
        )
        return not (overruled and (self.plan.spendings or self.plan.sums))

    def stands_for_money(self, goal: Goal) -> bool:
        """Whether this goal's levels are the rates that the plan's spending or sums need."""
        pairs = zip(self.setup.derived.slots, self.setup.problem.goals, strict=True)
        made = any(each == goal and "plan" in (slot.aspiration, slot.limit) for slot, each in pairs)
        return made and self.follows_the_plan

    @property
    def has_prices(self) -> bool:
        """Without any, there are amounts to invest but no orders."""
        sheet = price_sheet(self.universe, **self.sheet.figures(self.universe))
        return bool(sheet["last_price"].notna().any())

    @property
    def stretches(self) -> list[Stretch]:
        return worst_stretches(self.universe, self.portfolios)

    @property
    def risk_shares(self) -> pd.DataFrame:
        """Assets by portfolios."""
        portfolios = self.portfolios.items()
        return pd.DataFrame({name: risk_shares(self.universe, x) for name, x in portfolios})

    @property
    def orders(self) -> Orders:
        """Worked out once, so that the screen, the file and the report cannot differ."""
        setup, given = self.setup, (self.setup.universe, self.setup.problem, self.setup.solution)
        return setup.memo.get((self.sheet, self.cash), lambda: self.sheet.orders(*given, self.cash))
