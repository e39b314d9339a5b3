"""The account on the Data page: where all of its money is, and what to do with the rest."""

from functools import partial

import pandas as pd
import streamlit as st

from fuzzyport_core._text import counted
from fuzzyport_core.account.choices import Decision
from fuzzyport_core.account.ledger import Entry, Ledger
from fuzzyport_core.account.matching import Directory
from fuzzyport_core.account.money import show_price
from fuzzyport_core.market.estimated import estimated_assets, lacking_a_history, without_estimates
from fuzzyport_core.market.today import risky
from fuzzyport_core.session.answers.data import paper_of
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.accounts import choices, choose, reserve_box
from fuzzyport_core.ui.common.fetching import fetch_button
from fuzzyport_core.ui.common.tables import table
from fuzzyport_core.ui.data.account_rows import KEY, account_rows
from fuzzyport_core.ui.data.position_editor import position_editor

#: With more positions outside than this, only the largest are listed unasked.
MOST_LISTED = 8
_ESTIMATE = ("estimate", None)


def account_view() -> None:
    ledger = state.setup().universe.ledger
    if ledger is None:
        widgets.fold("Type your positions", position_editor)
        return
    with st.container(border=True):
        st.header("Your accounts" if len(ledger.accounts) > 1 else "Your account", anchor=False)
        with st.container(horizontal=True, gap="large", vertical_alignment="bottom"):
            st.metric("In all", ledger.money(ledger.total), width="content")
            st.metric("To allocate", ledger.money(ledger.to_allocate), width="content")
            if ledger.outside:
                st.metric("Outside", ledger.money(ledger.outside_value), width="content")
            reserve_box(KEY, width=220)
        account_rows(ledger)
        state.complaint(KEY)
        open_positions(ledger)
        if ledger.entries:
            widgets.fold("All positions", partial(_positions, ledger))
        widgets.fold("Correct the positions, costs and dates", position_editor)


def open_positions(ledger: Ledger) -> None:
    """Those with no history of their own, and those that the investor has decided on."""
    setup = state.setup()
    estimating, known = (
        setup.selection.estimate_missing,
        without_estimates(setup.dataset, setup.selection),
    )
    assert known.ledger is not None
    lacking = lacking_a_history(known, setup.selection)
    fetch_button()
    if lacking and not paper_of(setup.dataset):
        state.control(
            st.toggle,
            f"Estimate {counted(len(lacking), 'position')} with no price history",
            "estimate missing",
            estimating,
            lambda on: state.say(state.setup().saying(estimate_missing=on)),
            help="Each then follows its mix of stocks and bonds, at its list's price. Otherwise "
            "it stays outside the allocation.",
        )
    assets = known.assets[risky(known)]
    decided = {each.symbol for each in setup.selection.account.decisions}
    entries = [e for e in known.ledger.entries if e.treatment != "same" or e.symbol in decided]
    entries.sort(key=lambda entry: -abs(entry.position.value or 0))
    directory = Directory(assets) if entries else None
    estimated = lacking if estimating else []
    # An estimate needs no decision, unless the history may have that very security.
    urgent = [e for e in entries if e not in estimated or (directory and _same_as(e, directory))]
    if len(entries) > len(urgent[:MOST_LISTED]) and not st.toggle(
        f"Show all {len(entries)} positions with no history"
    ):
        entries = urgent[:MOST_LISTED]
    for entry in entries:
        assert directory is not None
        with st.container(horizontal=True, vertical_alignment="center"):
            name = entry.position.name if entry.position.name != entry.symbol else None
            history = "no history" if entry.treatment == "leave" else ""
            about = " · ".join(filter(None, [name, ledger.money(entry.value), history]))
            st.markdown(f"**{text.plain(entry.symbol)}** · {text.plain(about)}", width="stretch")
            if entry.position.derivative or entry.position.short:
                st.caption("Options and short positions always stay outside.", width=320)
            else:
                _decision(entry, assets.index, directory, entry in estimated)
    state.complaint("account")


def _same_as(entry: Entry, directory: Directory) -> bool:
    near = directory.suggestion(entry.position)
    return bool(near and directory.could_be(entry.position, near))


def _decision(entry: Entry, assets: pd.Index, directory: Directory, estimated: bool) -> None:
    def decision(treatment: str, asset: str | None = None) -> Decision:
        return Decision.from_dict({"symbol": entry.symbol, "treatment": treatment, "asset": asset})

    key = f"position {entry.symbol}"
    if entry.treatment == "leave" and (near := directory.suggestion(entry.position)):
        same = directory.could_be(entry.position, near)
        label = f"It is {near}" if same else f"Use {near} as its proxy"
        accept = partial(_decide, decision("same" if same else "stand_in", near))
        state.button(
            text.named(text.plain(label), entry.symbol),
            f"{key} near",
            accept,
            "account",
            icon=":material/link:",
        )
    labels: dict[tuple[str, str | None], str] = {
        **(
            {_ESTIMATE: "Estimate it from its mix"}
            if state.setup().selection.estimate_missing or state.setup().answers.estimate_missing
            else {}
        ),
        ("leave", None): "Outside: leave it alone",
        ("sell", None): "Sell it",
        **{("stand_in", asset): f"{asset} is its proxy" for asset in assets},
        **{("same", asset): f"It is {asset}" for asset in assets},
    }
    widgets.choice(
        f"What to do with {text.plain(entry.symbol)}",
        key,
        _ESTIMATE if estimated else (entry.treatment, entry.asset),
        labels,
        lambda new: _undecide(entry.symbol) if new == _ESTIMATE else _decide(decision(*new)),
        complain_as="account",
        label_visibility="collapsed",
        width=320,
    )


def _decide(decision: Decision) -> None:
    """The others stay estimated, though less than most of the money may now lack a history."""
    if state.setup().selection.estimate_missing:
        state.say(state.setup().saying(estimate_missing=True))
    choose(choices().deciding(decision))


def _undecide(symbol: str) -> None:
    choose(choices().changed(decisions=[d for d in choices().decisions if d.symbol != symbol]))


def _positions(ledger: Ledger) -> None:
    places = {"leave": "Outside", "sell": "To be sold", "stand_in": "{}, as a proxy", "same": "{}"}
    made_up = estimated_assets(state.setup().universe)
    rows = pd.DataFrame(
        {
            "Position": each.symbol,
            "Name": each.position.name or "",
            "Shares": "" if each.position.shares is None else f"{each.position.shares:,.12g}",
            "Price": "" if each.price is None else show_price(each.price),
            "Value": ledger.money(each.value),
            "Cost": ledger.money(each.position.cost),
            "Its history": "Estimated"
            if each.asset in made_up
            else places[each.treatment].format(each.asset),
        }
        for each in ledger.entries
    )
    costed = any(each.position.lots for each in ledger.entries)
    table(rows if costed else rows.drop(columns="Cost"), "All positions")
    matched = {each.symbol: each.symbol for each in ledger.entries if each.treatment == "same"}
    widgets.choice(
        "Undo a wrong match",
        "unmatch",
        None,
        matched,
        lambda symbol: _decide(Decision(symbol=symbol, treatment="leave")),
        index=None,
        placeholder="Choose a position",
        width=320,
    )
