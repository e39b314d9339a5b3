"""A backtest, cut down to what the report tells of it."""

from typing import Self

from fuzzyport_core._record import Record
from fuzzyport_core._text import counted, percent
from fuzzyport_core.analysis.evidence.backtest import TRACK_LABELS, Backtest
from fuzzyport_core.analysis.portfolio.verdict import record
from fuzzyport_core.notes import for_page
from fuzzyport_core.session.reporting import tables


class Tested(Record):
    finding: str
    method: str
    #: With its header first.
    table: tuple[tuple[str, ...], ...]
    broken: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, result: Backtest, period: str, train: int, test: int, cost: float, expanding: bool
    ) -> Self:
        labels = TRACK_LABELS | {"portfolio": "These goals"}
        table = tables.performance_table(result.summary).rename(labels).reset_index(names="")
        method = (
            f"The goals were solved on the last {counted(train, period)}"
            f"{' or more' if expanding else ''}, held for {counted(test, period)} and solved "
            f"again, at a cost of {percent(cost)} of each trade. Assets that were chosen today, "
            "knowing that they survived, flatter any backtest."
        )
        if "today" in result.returns:
            method += " So do today's weights, which favour what has risen."
        return cls(
            finding=record("These goals", result.summary, result.returns.index),
            method=method,
            table=(tuple(table.columns), *map(tuple, table.to_numpy())),
            broken=tuple(map(for_page, result.findings)),
        )
