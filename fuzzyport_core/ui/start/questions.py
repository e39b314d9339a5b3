"""The questions, each with what is attainable."""

from functools import partial

import streamlit as st

from fuzzyport_core._text import counted, percent
from fuzzyport_core.analysis.plan.wishes import Prospect, rounded_down, rounded_up
from fuzzyport_core.analysis.portfolio.account_words import account_line
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.ui.common import links, plan_controls, state, text, widgets
from fuzzyport_core.ui.common.frequency import ask_for_frequency
from fuzzyport_core.ui.data.account_view import open_positions
from fuzzyport_core.ui.data.file_source import uploader
from fuzzyport_core.ui.data.source_list import troubled_files
from fuzzyport_core.ui.portfolio.holding_controls import keep_control
from fuzzyport_core.ui.portfolio.tax_controls import tax_boxes
from fuzzyport_core.ui.sessions.library_view import rename
from fuzzyport_core.ui.start.draft import attainable, level_that_follows, wish, wishes
from fuzzyport_core.ui.start.group_limits import group_cap, purchase_cap


def holdings() -> None:
    setup, ledger = state.setup(), state.setup().universe.ledger
    st.header("1. What do you hold?", anchor=False)
    uploader(
        "Your broker's list of positions, prices of what you might buy, and any table of sectors"
    )
    with st.container():
        state.complaint("files")
        troubled_files()
        ask_for_frequency()
        links.data_line(setup)
    with st.container():
        if ledger is None:
            with st.container(horizontal=True, vertical_alignment="bottom"):
                plan_controls.amount_box("amount", width=240)
                links.link("data", "Use tickers, or type your positions")
            state.complaint("amount")
        else:
            st.markdown(text.plain(account_line(ledger)))
            open_positions(ledger)
            keep_control()
    group_cap()
    rules = setup.problem.constraints
    caps = {
        "No asset that is not kept gets more than": rules.max_weight,
        "No purchase takes an asset past": rules.buy_up_to,
    }
    if said := [f"{words} {percent(cap)}." for words, cap in caps.items() if cap is not None]:
        st.caption(" ".join([*said, "Constraints, on Portfolio, can change that."]))


def flows() -> None:
    st.header("2. What do you add or take out?", anchor=False)
    plan_controls.flow_boxes()
    proposal = Proposal.of(state.session())
    plan = proposal.plan

    def reach(prospect: Prospect) -> str:
        low, high = (
            prospect.comes_to(end.growth) for end in (prospect.calmest, prospect.boldest()) if end
        )
        calm, bold = (proposal.roughly(each) if each > 0 else "nothing" for each in (low, high))
        example = "" if proposal.has_money else ", as an example"
        start = f"From {proposal.roughly(proposal.amount)}{example}"
        return (
            f"{start}, the middle outcome after {counted(plan.years, 'year')} is {calm} with the "
            f"calmest portfolio, and {bold} with the boldest. Sums are in today's money."
        )

    attainable(reach, in_money=True)


def hopes() -> None:
    st.header("3. What do you hope for?", anchor=False)
    in_money, years = wishes().in_money, counted(state.session().plan.years, "year")
    state.control(
        st.radio,
        "Say it as",
        "in money",
        in_money,
        partial(wish, "in_money"),
        options=[False, True],
        format_func={False: "A yearly return", True: "Sums of money"}.get,
        horizontal=True,
        label_visibility="collapsed",
    )
    with st.container():
        if in_money:
            plan_controls.sum_boxes()
            st.caption(
                f"In today's money, after {years}. Each is aimed at with an even chance, and one "
                "that is left out is set near the other."
            )
            return
        labels = {
            "hoped_return": "I hope for (% a year)",
            "least_return": "I could live with (% a year)",
        }
        for (name, label), column in zip(labels.items(), st.columns(2), strict=True):
            with column:
                _percent_box(label, name)
        attainable(_returns)


def _returns(prospect: Prospect) -> str:
    low, high = (
        percent(rounded_down(end.gain)) for end in (prospect.calmest, prospect.boldest()) if end
    )
    now = _today(prospect, "gain")
    return f"The calmest portfolio is expected to earn {low} a year, and the boldest {high}.{now}"


def bad_year() -> None:
    st.header("4. What may a bad year cost?", anchor=False)
    worst, hoped = st.columns(2)
    with worst:
        _percent_box("I could bear a loss of (%)", "bad_year")
    with hoped:
        _percent_box("I would be at ease with (%)", "easy_year")
    attainable(_losses)


def cost() -> None:
    st.header("5. What may the change cost?", anchor=False)
    tax_boxes()
    purchase_cap()


def _losses(prospect: Prospect) -> str:
    ends = (prospect.calmest, prospect.boldest())
    low, high = (percent(max(rounded_up(end.bad_year), 0)) for end in ends if end)
    return (
        "A bad year is the worst of about twenty. Such a year costs the calmest portfolio "
        f"{low}, and "
        f"the boldest {high}.{_today(prospect, 'bad_year')}"
    )


def _today(prospect: Prospect, figure: str) -> str:
    return f" Yours today: {getattr(now, figure):z.1%}." if (now := prospect.today) else ""


def _percent_box(label: str, name: str) -> None:
    value = getattr(wishes(), name)
    level = level_that_follows(name)
    unsaid = "Automatic" if level is None else f"{100 * level:.4g}, unless you say otherwise"
    widgets.number(label, name, value, partial(wish, name), PERCENT, placeholder=unsaid)
    if value is not None and 0 < value < 0.005:
        st.caption(f"That is {100 * value:g}%. For {1e4 * value:g}%, type {1e4 * value:g}.")


def investor() -> None:
    def change(name: str) -> None:
        session = state.session()
        if session.cover.name in ("", session.cover.investor):
            rename(name)
        session.cover = session.cover.changed(investor=name)

    state.control(
        st.text_input,
        "Who is it for?",
        "start investor",
        state.session().cover.investor,
        change,
        placeholder="A name, for the report and to find this session again",
    )
