"""The hold-out check, and the stability of the weights."""

from functools import partial

import pandas as pd
import streamlit as st

from fuzzyport_core._text import counted
from fuzzyport_core._types import Progress
from fuzzyport_core.analysis.evidence.holdout import hindsight, holdout
from fuzzyport_core.analysis.evidence.holdout_comparison import compare_holdouts, scenario_entries
from fuzzyport_core.analysis.evidence.stability import HELD_FROM, stability
from fuzzyport_core.analysis.tradeoffs.scenarios import PAPERS_SCENARIOS, has_probabilities
from fuzzyport_core.charts.evidence import stability_chart
from fuzzyport_core.market.series import row_name
from fuzzyport_core.notes import evidence, for_page
from fuzzyport_core.session.edits.goals import pinning
from fuzzyport_core.session.falls import money_fell
from fuzzyport_core.session.reporting import tables
from fuzzyport_core.session.reporting.notes import not_about_the_data
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.ui.common import state, text, widgets, work
from fuzzyport_core.ui.common.figures import FigureFormat
from fuzzyport_core.ui.common.tables import indexed_table, percent_table, table
from fuzzyport_core.ui.evidence.candidates import candidate_portfolios

MOST_SHOWN = 30


def holdout_view(returns: pd.DataFrame) -> None:
    setup, rows = state.setup(), len(returns)
    period = setup.universe.period
    st.caption(
        "Your goals are solved on the data up to a date. Did the time after it keep their promises?"
    )
    default = rows - max(min(round(setup.universe.periods_per_year), rows // 3), 2)
    labels = [row_name(label) for label in returns.index]
    left, right = st.columns([3, 1], gap="medium")
    last = left.select_slider(
        "Fit up to",
        labels[1:-2],
        labels[default - 1],
        key=f"until {labels[0]} {labels[-1]} {rows}",
        persist_state="session",
    )
    split = labels.index(last) + 1
    with right:
        label = f"Check on the next ({period}s)"
        periods = widgets.setting(
            label, "check on", None, FigureFormat("count", 2), placeholder="All"
        )
    chosen = candidate_portfolios(returns)
    with_scenarios = has_probabilities(setup.problem) and st.toggle(
        "Add the probability scenarios and the plain model",
        key="held-out scenarios",
        persist_state="session",
    )
    if with_scenarios or len(chosen) > 1:
        _side_by_side(chosen, with_scenarios, split, periods)
    elif chosen:
        _alone(next(iter(chosen.values())), split, periods)


def _side_by_side(
    chosen: dict[str, Setup], with_scenarios: bool, split: int, periods: int | None
) -> None:
    setup, pairs = state.setup(), state.session().scenarios or PAPERS_SCENARIOS

    def run(report: Progress) -> pd.DataFrame:
        entries = {
            name: (each.universe, pinning(each, False).problem) for name, each in chosen.items()
        }
        if with_scenarios:
            found = scenario_entries(setup.universe, pinning(setup, False).problem, pairs, split)
            entries = {
                f"{name} (kept)" if name in found else name: each for name, each in entries.items()
            }
            entries |= found
        return compare_holdouts(entries, split, periods, report)

    inputs = (tuple(chosen.items()), with_scenarios and (setup, pairs), split, periods)
    quick = not any(each.chooses_holdings for each in (setup, *chosen.values()))
    if (found := work.result("Checking each", inputs, run, "Check them", quick)) is not None:
        st.markdown("**What each delivered afterwards**")
        indexed_table(found, "The portfolios side by side, out of sample")
        st.caption("One period is mostly luck. Choose a single portfolio to see its promises.")
        st.info(text.bullets(hindsight(setup.universe, pinning(setup, False).problem)))


def _alone(setup: Setup, split: int, periods: int | None) -> None:
    period = setup.universe.period
    checked = work.result(
        "Checking",
        (setup, split, periods),
        lambda _: holdout(setup.universe, pinning(setup, False).problem, split, periods),
        "Check",
        at_once=not setup.chooses_holdings,
    )
    if checked:
        span = f"{row_name(checked.checked[0])} to {row_name(checked.checked[-1])}"
        result = f"Limits that held from {span}: {checked.tally}."
        st.markdown(f"**{text.plain(result)}**")
        table(tables.holdout_table(checked, period), "The goals, out of sample")
        rows = slice(split, split + len(checked.checked))
        if fell := money_fell(setup.universe, setup.problem, checked.solution, rows):
            st.markdown(text.plain(fell))
        if checked.limits:
            table(tables.holdout_limits(checked), "The limits, out of sample")
            st.caption("A group is measured at the end of the period, once its weight has drifted.")
        st.info(text.bullets(not_about_the_data(setup, checked.facts)))


def stability_view() -> None:
    setup = state.setup()
    st.caption(
        "History could have gone a little differently. Would you then hold much the same portfolio?"
    )
    with st.container(horizontal=True):
        box = partial(widgets.setting, width=220, complain_as="stability settings")
        resamples = box("Resampled histories", "resamples", 100, FigureFormat("count", 10, 2000))
        seed = box("Seed", "seed", 0, FigureFormat("count", 0, 10**6))
    state.complaint("stability settings")
    found = work.result(
        "Resampling",
        (setup, resamples, seed),
        lambda report: stability(
            setup.universe, setup.problem, resamples, seed=seed, progress=report
        ),
        "Test the stability",
    )
    if not found:
        return
    unsolved = [note for note in found.facts if note.is_a(evidence.resamples_unsolved)]
    if unsolved:
        st.warning(text.bullets(unsolved), icon=":material/warning:")
    ranges = found.table.sort_values(["weight", "held"], ascending=False)
    ranges = ranges[(ranges["weight"] > 0) | (ranges["held"] > 0)].rename_axis("Asset")
    moved = (found.weights - found.table["weight"]).abs().sum(axis=1).median() / 2
    st.markdown(
        f"**On a typical resampled history, {moved:.0%} of the money would sit in other assets.**"
    )
    left, right = widgets.side_by_side("stability")
    with left:
        widgets.chart(
            stability_chart(ranges[:MOST_SHOWN], setup.colours), "stability", "Each weight's range"
        )
    with right:
        labels = {
            "weight": "Your weight",
            "low": "Low",
            "median": "Median",
            "high": "High",
            "held": "How often held",
        }
        percent_table(
            ranges.rename(columns=labels),
            "Each weight's range",
            height="content" if len(ranges) <= MOST_SHOWN else 900,
        )
    method = (
        "Each history is stitched from random blocks of "
        f"{counted(found.block, setup.universe.period)}. "
        f"An asset counts as held from {HELD_FROM:.1%}."
    )
    notes = [for_page(note) for note in found.facts if note not in unsolved]
    st.caption(text.plain(" ".join([method, *notes])))
