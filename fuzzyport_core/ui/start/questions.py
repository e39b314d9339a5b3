"""The questions, each with what is attainable."""

from functools import partial

import streamlit as st

from fuzzyport_core._text import counted, percent
from fuzzyport_core.analysis.plan.plan import Plan
from fuzzyport_core.analysis.plan.wishes import Prospect, rounded_down, rounded_up
from fuzzyport_core.analysis.portfolio.account_words import account_line
from fuzzyport_core.criteria.base import PERCENT
from fuzzyport_core.errors import InputError
from fuzzyport_core.session.answers.answers import WISHES
from fuzzyport_core.session.answers.goals import WISHED
from fuzzyport_core.session.edits import goals
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.sources.bundled import ASSET_CLASSES
from fuzzyport_core.ui.common import links, plan_controls, state, text, widgets
from fuzzyport_core.ui.common.accounts import kinds_and_reserve
from fuzzyport_core.ui.common.frequency import ask_for_frequency
from fuzzyport_core.ui.common.rate_controls import forecast_badge, rate_boxes
from fuzzyport_core.ui.data.account_view import open_positions
from fuzzyport_core.ui.data.file_source import uploader
from fuzzyport_core.ui.data.source_list import troubled_files
from fuzzyport_core.ui.portfolio.constraint_controls import purchase_cap, singles_control
from fuzzyport_core.ui.portfolio.holding_controls import keep_control
from fuzzyport_core.ui.portfolio.tax_controls import tax_boxes
from fuzzyport_core.ui.sessions.library_view import rename
from fuzzyport_core.ui.start.group_cap import group_cap
from fuzzyport_core.ui.start.verdict import as_wished, attainable, wishes


def holdings() -> None:
    setup, ledger = state.setup(), state.setup().universe.ledger
    st.header("1. What do you hold?", anchor=False)
    uploader(
        "Your brokers' lists of positions, prices of what you might buy, and any table of sectors"
    )
    with st.container():
        state.complaint("files")
        troubled_files()
        ask_for_frequency()
        links.data_line(setup)
        if setup.dataset.example == ASSET_CLASSES and not setup.selection.estimate_missing:
            st.caption("Without files, these stand for stocks, bonds and cash in any currency.")
    with st.container():
        if ledger is None:
            with st.container(horizontal=True, vertical_alignment="bottom"):
                plan_controls.amount_box("amount", width=240)
                links.link("data", "Use tickers, or type your positions")
            state.complaint("amount")
        else:
            kinds_and_reserve("start accounts")
            st.markdown(text.plain(account_line(ledger)))
            open_positions(ledger)


def life() -> None:
    st.header("2. What is the money for?", anchor=False)
    plan_controls.life_boxes()
    life = plan_controls.life()
    with st.container(gap="xsmall"):
        if life.spends and (life.hoped_spending, life.least_spending) != (None, None):
            st.caption(
                f"Give all your spending, in today's money. The goal is to pay for it in "
                f"{percent(life.chance)} of outcomes."
            )
            if life.sums and state.setup().answers.in_money:
                plan_controls.sum_boxes()
                st.caption("That much is to be left at the end, and as surely. Clear it if not.")
        else:
            _hopes(state.setup().plan)


def _hopes(plan: Plan) -> None:
    in_money = state.setup().answers.in_money
    state.control(
        st.radio,
        "Say your hope as",
        "in money",
        in_money,
        lambda new: state.say(state.setup().saying(in_money=new, model=WISHES)),
        options=[False, True],
        format_func={False: "A yearly return", True: "A sum to reach"}.get,
        horizontal=True,
    )
    if in_money:
        plan_controls.sum_boxes()
        attainable(partial(_sums, plan), in_money=True)
        return
    labels = {
        "hoped_return": "I hope for (% a year)",
        "least_return": "I could live with (% a year)",
    }
    for (name, label), column in zip(labels.items(), st.columns(2), strict=True):
        with column:
            _percent_box(label, name)
    attainable(_returns)


def _sums(plan: Plan, prospect: Prospect) -> str:
    proposal = Proposal.of(state.session())
    ends = (prospect.comes_to(end.growth) for end in (prospect.calmest, prospect.boldest()) if end)
    calm, bold = (proposal.roughly(each) if each > 0 else "nothing" for each in ends)
    example = "" if proposal.has_money else f", from an example of {proposal.amount:,.0f}"
    return (
        f"After {counted(plan.years, 'year')} the middle outcome is {calm} with the calmest "
        f"portfolio, and {bold} with the boldest{example}. Sums are in today's money."
    )


def _returns(prospect: Prospect) -> str:
    low, high = (
        percent(rounded_down(end.gain)) for end in (prospect.calmest, prospect.boldest()) if end
    )
    now = _today(prospect, "gain")
    return f"The calmest portfolio is expected to earn {low} a year, and the boldest {high}.{now}"


def bad_year() -> None:
    st.header("3. What may a bad year cost?", anchor=False)
    worst, hoped = st.columns(2)
    with worst:
        _percent_box("I could bear a loss of (%)", "bad_year")
    with hoped:
        _percent_box("I would be at ease with (%)", "easy_year")
    attainable(_losses)


def limits() -> None:
    setup = state.setup()
    st.header("4. What limits do you set?", anchor=False)
    group_cap()
    if not singles_control(as_wished().model):
        purchase_cap()
    if setup.universe.ledger:
        keep_control()
        tax_boxes()


def rates() -> None:
    st.header("5. What are today's rates?", anchor=False)
    if state.setup().problem.forecast.name == "rates":
        rate_boxes()
        st.caption("The forecast builds on them, in your own currency.")
    else:
        forecast_badge()


def _losses(prospect: Prospect) -> str:
    ends = (prospect.calmest, prospect.boldest())
    low, high = (percent(max(rounded_up(end.bad_year), 0)) for end in ends if end)
    return (
        "A bad year is the worst of about twenty, and worse ones come. It costs the calmest "
        "portfolio "
        f"{low}, and "
        f"the boldest {high}.{_today(prospect, 'bad_year')}"
    )


def _today(prospect: Prospect, figure: str) -> str:
    return f" Yours today: {getattr(now, figure):z.1%}." if (now := prospect.today) else ""


def _percent_box(label: str, name: str) -> None:
    (key, field), value = WISHED[name], getattr(wishes(), name)

    def change(new: float | None) -> None:
        if name == "bad_year" and new is not None and not 0 <= new <= 1:
            raise InputError("Give the loss without a minus sign, from 0% to 100%.")
        state.say(goals.wishing(state.setup(), key, **{field: new}))

    free = goals.pinning(as_wished(), False)
    wished = zip(free.derived.slots, free.problem.goals, strict=True)
    level = next((getattr(goal, field) for slot, goal in wished if slot.key == key), None)
    level = level if isinstance(level, float) else None
    unsaid = "Automatic" if level is None else f"{100 * level:.4g}, unless you say otherwise"
    widgets.number(label, name, value, change, PERCENT, placeholder=unsaid)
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
