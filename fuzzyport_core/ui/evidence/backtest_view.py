"""The walk-forward backtest."""

import pandas as pd
import streamlit as st

from fuzzyport_core._text import counted
from fuzzyport_core._types import Progress
from fuzzyport_core.analysis.evidence.backtest import DEFAULT_COST, TRACK_LABELS, Backtest, backtest
from fuzzyport_core.analysis.portfolio.verdict import record
from fuzzyport_core.charts.comparisons import allocation_areas
from fuzzyport_core.charts.evidence import drawdown_chart, wealth_chart
from fuzzyport_core.charts.style import axis
from fuzzyport_core.charts.style import text as chart_text
from fuzzyport_core.market.series import row_name
from fuzzyport_core.notes import Severity
from fuzzyport_core.session.edits.goals import pinning
from fuzzyport_core.session.reporting import tables
from fuzzyport_core.session.reporting.notes import not_about_the_data
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.session.state.tested import Tested
from fuzzyport_core.ui.common import state, text, widgets, work
from fuzzyport_core.ui.common.figures import FigureFormat
from fuzzyport_core.ui.common.tables import indexed_table, table
from fuzzyport_core.ui.evidence.candidates import candidate_portfolios


def backtest_view(returns: pd.DataFrame) -> None:
    setup, rows = state.setup(), len(returns)
    year, period = setup.universe.periods_per_year, setup.universe.period
    st.caption(
        "Your goals are solved on a window of the past alone, held through "
        "what came next, and solved again."
    )
    usual_fit = max(min(round(3 * year), rows // 2), 2)
    usual_hold = min(max(round(year / 4), 1), rows)
    boxes = (
        (f"Fit on ({period}s)", f"train {rows}", usual_fit, FigureFormat("count", 2, rows - 1)),
        (f"Then hold for ({period}s)", f"test {rows}", usual_hold, FigureFormat("count", 1, rows)),
        ("Cost (% of each trade)", "cost", 100 * DEFAULT_COST, FigureFormat("percent", 0, 10)),
    )
    *columns, last = st.columns(4)
    typed = []
    for box, column in zip(boxes, columns, strict=True):
        with column:
            typed.append(widgets.setting(*box, complain_as="backtest settings"))
    train, test, cost = typed
    window = last.selectbox(
        "Window", ["Rolling", "Expanding"], key="window", persist_state="session"
    )
    expanding = window == "Expanding"
    state.complaint("backtest settings")
    chosen = candidate_portfolios(returns)

    def run(report: Progress) -> dict[str, Backtest]:
        results = {}
        for done, (name, each) in enumerate(chosen.items()):

            def scaled(share: float, what: str, done: int = done, name: str = name) -> None:
                report((done + share) / len(chosen), f"{name}, {what}")

            # Pinned levels come from the whole history, so they would leak it into every window.
            problem = pinning(each, False).problem
            results[name] = backtest(
                each.universe,
                problem,
                train,
                test,
                cost / 100,
                expanding=expanding,
                progress=scaled,
            )
        return results

    inputs = (tuple(chosen.items()), train, test, cost, expanding)
    if chosen and (results := work.result("Backtesting", inputs, run, "Run the backtest")):
        for name, result in results.items():
            tested = Tested.of(result, period, train, test, cost / 100, expanding)
            state.session().note_backtest(chosen[name], tested)
        _show(results, chosen)


def _show(results: dict[str, Backtest], setups: dict[str, Setup]) -> None:
    leader, first = next(iter(results.items()))
    benchmarks = first.returns.drop(columns="portfolio").rename(columns=TRACK_LABELS)
    returns = pd.concat(
        [pd.DataFrame({n: r.returns["portfolio"] for n, r in results.items()}), benchmarks], axis=1
    )
    own = pd.DataFrame(
        {name: result.summary.loc["portfolio"] for name, result in results.items()}
    ).T
    summary = pd.concat([own, first.summary.drop("portfolio").rename(TRACK_LABELS)])
    st.markdown(f"**{text.plain(record(leader, first.summary, returns.index))}**")
    indexed_table(tables.performance_table(summary), "The backtest's figures")
    if first.limits:
        table(tables.record_table(first.limits, setups[leader].problem.constraints), "The limits")
        st.caption(
            text.plain(
                f"For {leader}. A group is measured at the end of each window, once its weight "
                "has drifted."
            )
        )
    if first.findings:
        doubtful = any(note.severity > Severity.INFO for note in first.findings)
        (st.warning if doubtful else st.info)(text.bullets(first.findings))
    left, right = widgets.side_by_side("backtest")
    with left:
        widgets.chart(wealth_chart(returns, len(results)), "wealth", "Growth out of sample")
    with right:
        widgets.chart(drawdown_chart(returns, len(results)), "drawdowns", "Drawdowns out of sample")
    name = st.selectbox("Look closer at", results, width=420) if len(results) > 1 else leader
    closer, setup = results[name], setups[name]
    left, right = widgets.side_by_side("allocations", (3, 2))
    with left:
        weights = pd.DataFrame(
            [each.weights for each in (*closer.rebalances, closer.rebalances[-1])]
        )
        dates = [*(each.date for each in closer.rebalances), row_name(returns.index[-1])]
        x_axis = axis(f"Target weights at {counted(len(closer.rebalances), 'rebalance')}")
        areas = allocation_areas(
            weights, [chart_text(date) for date in dates], x_axis, setup.colours, steps=True
        )
        widgets.chart(areas, "history", "The allocation over time")
    with right:
        table(tables.limits_table(setup.problem.goals, closer.rebalances), "The goals")
        st.caption(
            "A short holding period is noisy, so even a sound limit on return is often missed."
        )
        if closer is not first and closer.limits:
            table(tables.record_table(closer.limits, setup.problem.constraints), "Its limits")
        st.info(
            text.bullets(
                note
                for note in not_about_the_data(setup, closer.facts)
                if closer is not first or note not in first.findings
            )
        )
