"""The answers so far, what they come to, and the way on to the portfolio."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core.analysis.plan.remedies import advice
from fuzzyport_core.analysis.plan.wishes import Prospect, Wishes
from fuzzyport_core.analysis.portfolio.usual_rules import (
    Buying,
    buying_singles,
    has_choice_of_singles,
    singles_bought,
)
from fuzzyport_core.errors import FuzzyPortError, InputError
from fuzzyport_core.market.dataset import Selection
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.session.state.setup import OWN_MODEL
from fuzzyport_core.sources import bundled
from fuzzyport_core.ui.common import links, state, text
from fuzzyport_core.ui.data.source_list import use_sources


def wishes() -> Wishes:
    if (said := state.session().wishes) is not None:
        return said
    said = Wishes.of(state.setup().pinning(False).problem)
    with suppress(FuzzyPortError):
        return _prospect(said).without_what_follows()
    return said


def wish(name: str, value: Any) -> None:
    state.session().wishes = wishes().changed(**{name: value})


def level_that_follows(name: str) -> float | None:
    """What this answer will be, if it is left out."""
    with suppress(FuzzyPortError):
        return dict(Wishes.of(_prospect().outcome)).get(name)
    return None


def attainable(words: Callable[[Prospect], str], in_money: bool = False) -> None:
    """Where nothing can be said, the verdict gives the reason once."""
    try:
        prospect = _prospect(Wishes(in_money=in_money))
        unspent = prospect.plan.changed(hoped_spending=None, least_spending=None)
        st.caption(text.plain(words(replace(prospect, plan=unspent))))
    except FuzzyPortError:
        st.empty()


def verdict() -> None:
    st.header("Can it be done?", anchor=False)
    with st.container():
        try:
            found = advice(_checked_prospect(), Proposal.of(state.session()).currency)
        except FuzzyPortError as error:
            text.error(error)
        else:
            if found is None:
                st.info(
                    "Say what you hope for, or what a bad year may cost. Any answer may be left "
                    "out."
                )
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
    state.button("Show my portfolio", "finish", _finish, type="primary", width="stretch")
    st.caption("Your answers become ordinary goals, which you can go on to edit.")


def singles() -> Buying | None:
    """Not bought, at first. None where there is no such choice, or the rules say otherwise."""
    setup = state.setup()
    if not has_choice_of_singles(setup.universe):
        return None
    said = state.session().wishes
    first: Buying = "freely" if setup.model == OWN_MODEL else "none"
    return (said and said.singles) or singles_bought(setup.problem.constraints) or first


def begin_on_asset_classes() -> None:
    """Without data of their own, an investor is better served by them than by the sample."""
    setup = state.setup()
    unasked = Wishes.of(setup.problem).bad_year is None
    untouched = unasked and setup.model == "starter" and setup.selection == Selection()
    on_sample = setup.dataset.title == bundled.sample().title and not setup.universe.ledger
    if untouched and on_sample and not st.session_state.get("began on classes"):
        st.session_state["began on classes"] = True
        # They stand for stocks and bonds in anybody's money.
        sources = setup.sources.on_example(replace(bundled.asset_classes(), currency=None))
        state.attempt("files", partial(use_sources, sources))


def _prospect(said: Wishes | None = None) -> Prospect:
    proposal, setup = Proposal.of(state.session()), state.setup().pinning(False)
    # The answers make a model of the investor's own, which takes the smallest change.
    problem = replace(setup, model=OWN_MODEL).with_margin_in_place().problem
    way, chosen = singles(), state.session().wishes
    if way and (way != "freely" or (chosen and chosen.singles)):
        problem = problem.changed(
            constraints=buying_singles(problem.constraints, setup.universe, way)
        )
    return Prospect(setup.universe, problem, said or wishes(), proposal.plan, proposal.amount)


def _checked_prospect() -> Prospect:
    prospect = _prospect()
    aims = prospect.plan.spendings or (prospect.in_money and prospect.plan.sums)
    if aims and not Proposal.of(state.session()).has_money:
        raise InputError("A wish in money needs a sum to start from. Give it under question 1.")
    return prospect


def _finish() -> None:
    # With no new answer, the weights and the method stay as they have been tuned since.
    prospect, setup = _checked_prospect(), state.setup().pinning(False)
    if not prospect.stated_already or prospect.problem.constraints != setup.problem.constraints:
        problem = prospect.outcome
        new = replace(setup, problem=problem, model=OWN_MODEL)
        state.adopt(new, levels_typed=_only_answers_moved(prospect.problem, problem))
    state.session().wishes = None
    links.go_to("portfolio")


def _only_answers_moved(before: Problem, after: Problem) -> bool:
    """No typed level goes but those that the questions ask for."""
    asked = {goal.criterion for goal in after.goals[:2]}
    return all(
        goal in after.goals
        for goal in before.goals
        if goal.has_typed_levels and (goal.sense or goal.criterion not in asked)
    )
