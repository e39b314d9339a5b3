"""What the data is made of, and how each file is read."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from fuzzyport_core._text import counted, listed
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.align import NoOverlap
from fuzzyport_core.notes import currencies
from fuzzyport_core.session.edits import data
from fuzzyport_core.sources.currencies import CurrencyDoubt
from fuzzyport_core.sources.fund_files import funds_of
from fuzzyport_core.sources.read import Reading
from fuzzyport_core.sources.reading.options import FOR_POSITIONS, OPTIONS, Doubt
from fuzzyport_core.sources.sources import Sources
from fuzzyport_core.sources.succession import Part, Unplaced
from fuzzyport_core.sources.upload import Upload
from fuzzyport_core.ui.common import state, text, widgets

#: With more files than this, only those in trouble are listed unasked.
MOST_LISTED = 12
#: The options that are typed, each with an example.
_TYPED = {
    "exchange_rates": "USD=1.35 GBP=1.7",
    "listed_cash": "1250.50",
    "security": "AAPL",
    "prices_in": "USD, SAP=EUR",
}
_FOR_SERIES = ("date_order", "units", "returns_are", "assets_in", "column")


def use_sources(sources: Sources) -> None:
    state.say(data.on(state.setup(), sources))


def source_list() -> None:
    sources = state.setup().sources
    assembly, base = sources.assembly, sources.base
    if base and assembly.base_in_use and not base.example:
        without = replace(sources, base=None, tickers=None)
        _line(" ".join([f"{base.title}:", *base.provenance[:4]]), "base", without)
    if sources.typed:
        _line(
            f"Typed in: {counted(len(sources.typed.positions), 'position')}.",
            "typed",
            sources.typing(None),
        )
    files = sources.files
    everything = len(files) <= MOST_LISTED or st.toggle(f"Show all {len(files)} files")
    superseded = sources.superseded
    with st.container(border=bool(files), gap=None):
        for upload in files:
            if everything or upload in assembly.troubles or upload.account:
                _file(upload, assembly.troubles.get(upload), upload in superseded)
    if len(files) > 1:
        cleared = replace(sources, files=(), renames=(), without=())
        widgets.removing_button(
            "Remove all files",
            partial(use_sources, cleared),
            [each.name for each in files],
            "sources",
            type="tertiary",
            icon=":material/delete:",
        )
    state.complaint("sources")


def troubled_files() -> None:
    for upload, trouble in state.setup().sources.assembly.troubles.items():
        _file(upload, trouble)
    state.complaint("sources")


def _line(summary: str, key: str, without: Sources) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(text.plain(summary), width="stretch")
        state.button(
            text.named("Remove", summary.partition(":")[0]),
            f"{key} remove",
            partial(use_sources, without),
            "sources",
            type="tertiary",
        )


def _reread(upload: Upload, **changes: Any) -> None:
    use_sources(state.setup().sources.rereading(upload.name, **changes))


def _remove(upload: Upload) -> None:
    use_sources(state.setup().sources.removing(upload.name))


def _place(upload: Upload, replaced: list[Part]) -> None:
    use_sources(state.setup().sources.placing(upload.name, replaced))


def _file(upload: Upload, trouble: InputError | None, superseded: bool = False) -> None:
    key, reading = f"file {upload.name}", upload.reading
    dataset = state.setup().sources.assembly.dataset
    with st.container(border=bool(trouble), gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            summary = reading.summary if isinstance(reading, Reading) else upload.name
            if isinstance(reading, Reading) and reading.holdings and not trouble:
                reading = reading.renamed(dict(state.setup().sources.renames))
                summary = replace(reading, fund=listed(funds_of(reading, dataset)[:1])).summary
            colour = "red" if trouble else "gray"
            badge = f":{colour}-badge[Not in use] " if trouble or superseded else ""
            st.markdown(badge + text.plain(summary), width="stretch")
            overrides = st.popover(
                text.named("How it is read", upload.name),
                type="tertiary",
                key=f"{key} how",
                on_change="rerun",
            )
            state.button(
                text.named("Remove", upload.name),
                f"{key} remove",
                partial(_remove, upload),
                "sources",
                type="tertiary",
            )
        presumed = [
            note
            for note in dataset.facts
            if note.is_a(currencies.currency_presumed) and note.values["file"] == upload.name
        ]
        if isinstance(trouble, CurrencyDoubt):
            _ask_currency(trouble.question, trouble.file, trouble.choices, key)
        elif presumed:
            question = f"{presumed[0].finding} Is that right?"
            _ask_currency(question, upload.name, (presumed[0].values["code"],), key)
        elif isinstance(trouble, Doubt):
            st.warning(text.plain(trouble.question), icon=":material/help:")
            with st.container(horizontal=True):
                if trouble.option == "value_currency":
                    _option(upload, "exchange_rates", (), asked=True)
                choices = _funds() if trouble.option == "fund" else trouble.choices
                _option(upload, trouble.option, choices, asked=True)
        elif isinstance(trouble, Unplaced):
            st.warning(text.plain(trouble), icon=":material/help:")
            with st.container(horizontal=True):
                for words, replaced in trouble.answers.items():
                    label, place = (
                        text.named(text.plain(words), upload.name),
                        partial(_place, upload, replaced),
                    )
                    state.button(label, f"{key} {words}", place, "sources")
        elif trouble:
            text.error(trouble)
        elif idle := [
            OPTIONS[name][0]
            for name, value in upload.options
            if value and name not in upload.log.applied
        ]:
            st.caption(
                text.plain(f"Set, but with nothing to apply to in this file: {'; '.join(idle)}.")
            )
        if isinstance(trouble, NoOverlap):
            sources = state.setup().sources
            fewer = replace(sources, without=(*sources.without, trouble.asset))
            label = f"Use it without {text.plain(trouble.asset)}"
            state.button(label, f"{key} without", partial(use_sources, fewer), "sources")
    if overrides.open:
        with overrides:
            _overrides(upload)


def _ask_currency(question: str, file: str, choices: tuple[str, ...], key: str) -> None:
    history = next(each for each in state.setup().sources.files if each.name == file)
    st.warning(text.plain(question), icon=":material/help:")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for choice in choices:
            answer = partial(_reread, history, options=history.options.changed(prices_in=choice))
            general, _, others = choice.partition(", ")
            but = f", but {listed(others.replace('=', ' in ').split(', '), 3)}" if others else ""
            label = text.named(text.plain(f"They are in {general}{but}"), file)
            state.button(label, f"{key} in {choice}", answer, "sources")
        _option(history, "prices_in", (), asked=key)


def _funds() -> tuple[str, ...]:
    """What an issuer's file may be for."""
    dataset = state.setup().dataset
    held = [each.symbol for each in dataset.account.positions] if dataset.account else []
    return tuple(dict.fromkeys([*held, *dataset.names]))


def _overrides(upload: Upload) -> None:
    offers = upload.log.offers | ({"fund": _funds()} if upload.is_fund else {})
    if isinstance(upload.reading, Reading):
        st.caption(text.plain(upload.reading.description), width=320)
    lists = upload.account is not None or upload.options.kind == "positions"
    if not (lists or upload.is_fund or upload.is_exchange_rates):
        state.control(
            st.toggle,
            "This is the market index",
            f"file {upload.name} market",
            upload.is_market,
            lambda on: _reread(upload, is_market=on),
        )
    for option, (_, labels) in OPTIONS.items():
        fixed = labels and option not in (
            *FOR_POSITIONS,
            *(_FOR_SERIES if lists or upload.is_fund else ()),
        )
        if fixed or option in offers or getattr(upload.options, option):
            _option(upload, option, tuple(labels) or offers.get(option, ()))


def _option(
    upload: Upload, option: str, choices: tuple[str, ...], asked: bool | str = False
) -> None:
    """`asked` is true, or the key of the row that asks, where the option is a question."""
    label, labels = text.named(OPTIONS[option][0], upload.name), OPTIONS[option][1]
    key, current = (
        f"file {upload.name} {option} {asked}",
        getattr(upload.options, option) or "",
    )

    def choose(value: Any) -> None:
        options = upload.options.changed(**{option: value or None})
        # A slip in typing must not put the file out of use.
        options.currencies_given()
        _reread(upload, options=options)

    if option in _TYPED:
        example = " or ".join(choices) if option == "listed_cash" and choices else _TYPED[option]
        state.control(st.text_input, label, key, current, choose, placeholder=example, width=320)
    else:
        shown = {"": "Choose" if asked else "Automatic"}
        shown |= {choice: labels.get(choice, choice) for choice in (*choices, current) if choice}
        widgets.choice(label, key, current, shown, choose, width=320)
