"""What the wishes come to, and the way on to the portfolio."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from fuzzyport_core.analysis.plan.remedies import advice
from fuzzyport_core.analysis.plan.wishes import Prospect, Wishes
from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.market.dataset import Selection
from fuzzyport_core.session.answers.answers import MODEL_LABELS, WISHES
from fuzzyport_core.session.answers.goals import prospect_of
from fuzzyport_core.session.edits import data, goals
from fuzzyport_core.session.reporting.glance import money_left_out
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources import bundled
from fuzzyport_core.ui.common import links, state, text


def begin() -> None:
    """Opened before anything was chosen, the questions take over the model, and the sample too."""
    setup, first_time = state.setup(), not st.session_state.get("guided")
    st.session_state["guided"] = True
    if not first_time or data.has_settings(setup) or state.session().rounds:
        return
    if setup.dataset.example == bundled.SAMPLE and setup.selection == Selection():
        # They stand for stocks and bonds in anybody's money.
        classes = replace(bundled.asset_classes(), currency=None)
        setup = (
            setup if setup.universe.ledger else data.on(setup, setup.sources.on_example(classes))
        )
    state.attempt("files", lambda: state.say(setup.saying(model=WISHES)))


def as_wished() -> Setup:
    return goals.as_wished(state.setup())


def _prospect() -> Prospect:
    setup, amount = as_wished(), Proposal.of(state.session()).amount
    return prospect_of(setup.answers, setup.universe, setup.problem, setup.plan, amount)


def wishes() -> Wishes:
    return _prospect().wishes


def attainable(words: Callable[[Prospect], str], in_money: bool = False) -> None:
    """Where nothing can be said, the verdict gives the reason once."""
    if money_left_out(Proposal.of(state.session())):
        st.empty()
        return
    found = _prospect()
    unspent = found.plan.changed(spending=None)
    try:
        st.caption(
            text.plain(words(replace(found, wishes=Wishes(in_money=in_money), plan=unspent)))
        )
    except FuzzyPortError:
        st.empty()


def verdict() -> None:
    st.header("Can it be done?", anchor=False)
    with st.container():
        try:
            _advice()
        except FuzzyPortError as error:
            text.error(error)
    setup = state.setup()
    with st.container():
        if as_wished() is not setup:
            st.warning(
                f"The other pages show the model “{MODEL_LABELS[setup.model]}”. These answers "
                "take its place when you type a hope or a loss, or press the button below."
            )
        elif setup.pinned or not Proposal.of(state.session()).follows_the_plan:
            st.warning("Some levels were set on another page, and do not follow these answers.")
            state.button("Let them follow", "unpin", _follow)
    state.button("Show my portfolio", "finish", _finish, type="primary", width="stretch")
    st.caption("Each answer counts at once, on every page.")


def _advice() -> None:
    if conflict := as_wished().derived.conflict:
        raise conflict
    proposal = Proposal.of(state.session())
    if left_out := money_left_out(proposal):
        st.warning(text.plain(left_out))
    elif (found := advice(_prospect(), proposal.currency)) is None:
        st.info("Say what you hope for, or what a bad year may cost. Any answer may be left out.")
    elif found.met:
        st.success(text.plain(found.finding))
    else:
        st.warning(text.plain(found.finding))
        for heading, ways in (
            ("What would do, each on its own", found.remedies),
            ("Or reach the same sum on the lower return", found.ways_around),
        ):
            if ways:
                st.markdown(f"**{heading}**\n\n{text.bullets(ways)}")
        st.caption("Or go on as it is, for the best compromise between your wishes.")


def _follow() -> None:
    state.say(goals.following_the_plan(goals.pinning(state.setup(), False)))


def _finish() -> None:
    state.say(as_wished())
    if not state.setup().derived.conflict:
        links.go_to("portfolio")
