"""Uploading files, and settling how each is read."""

from dataclasses import replace
from functools import partial
from typing import Any, cast

import streamlit as st

from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.market.align import NoOverlap
from fuzzyport_core.session.templates import TEMPLATES
from fuzzyport_core.session.uploads import Upload, Uploads
from fuzzyport_core.sources.reading.options import OPTIONS, Doubt
from fuzzyport_core.sources.reading.read import File, Reading
from fuzzyport_core.ui import state, text, widgets

#: With more files than this, only those in trouble are listed unasked.
MOST_LISTED = 12


def file_source() -> None:
    # The uploader hands its files over and is then replaced, since it forgets them between pages.
    key = f"uploader {st.session_state.setdefault('uploader', 0)}"
    st.file_uploader(
        "Prices, returns, dividends, an asset table or holdings, just as you downloaded them",
        type=["csv", "tsv", "txt", "xlsx", "xlsm", "xls"],
        accept_multiple_files=True,
        key=key,
        on_change=state.attempt,
        args=("files", partial(_receive, key)),
    )
    files = _uploads().files
    if files and st.session_state.get("uploads used") is not files:
        why = st.session_state.get("uploads problem", "")
        st.warning(text.plain(f"These files are not in use, and your data is as it was. {why}"))
        if isinstance(why, NoOverlap):
            fewer = replace(_uploads(), without=(*_uploads().without, why.asset))
            state.button(
                f"Use them without {text.plain(why.asset)}", "without", partial(_use, fewer)
            )
    state.complaint("files")
    everything = len(files) <= MOST_LISTED or st.toggle(f"Show all {len(files)} files")
    for upload in files:
        if everything or not isinstance(upload.reading, Reading):
            _file(upload)
    with st.container(horizontal=True):
        with st.popover("Template files", icon=":material/description:"):
            for name, content in TEMPLATES.items():
                widgets.download(name, partial(str, content), name, type="tertiary")
        if files:
            state.button("Clear the list", "clear files", forget_uploads, icon=":material/delete:")


def forget_uploads() -> None:
    st.session_state.pop("uploads", None)


def _uploads() -> Uploads:
    return cast(Uploads, st.session_state.get("uploads") or Uploads(earlier=state.setup().dataset))


def _receive(key: str) -> None:
    st.session_state["uploader"] += 1
    files = [File(each.name, each.getvalue()) for each in st.session_state[key]]
    _use(_uploads().adding(files))


def _use(uploads: Uploads) -> None:
    st.session_state["uploads"] = uploads
    if not uploads.files:
        forget_uploads()
        return
    try:
        state.adopt(state.setup().on(uploads.dataset(), uploads.without), even_if_unsolved=True)
        st.session_state["uploads used"] = uploads.files
    except FuzzyPortError as error:
        st.session_state["uploads problem"] = error.with_traceback(None)


def _file(upload: Upload) -> None:
    key, reading = f"file {upload.file.name}", upload.reading

    def change(*new: Upload) -> None:
        _use(_uploads().replacing(upload, *new))

    def choose(option: str, value: Any) -> None:
        change(replace(upload, options=upload.options.changed(**{option: value or None})))

    def mark(on: bool) -> None:
        change(replace(upload, is_market=on))

    def option_box(option: str, choices: tuple[str, ...], suffix: str = "") -> None:
        label, labels = OPTIONS[option]
        current = getattr(upload.options, option) or ""
        shown = {"": "Choose" if suffix else "Automatic"} | {
            c: labels.get(c, c) for c in (*choices, current) if c
        }
        widgets.choice(
            label, f"{key} {option}{suffix}", current, shown, partial(choose, option), width=320
        )

    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            summary = reading.description if isinstance(reading, Reading) else upload.file.name
            st.markdown(text.plain(summary), width="stretch")
            overrides = st.popover(
                "How it is read", type="tertiary", key=f"{key} how", on_change="rerun"
            )
            state.button("Remove", f"{key} remove", change, "files", type="tertiary")
        if isinstance(reading, Doubt):
            st.warning(text.plain(reading.question), icon=":material/help:")
            option_box(reading.option, reading.choices, " doubt")
        elif not isinstance(reading, Reading):
            text.error(reading)
    if overrides.open:
        with overrides:
            state.control(
                st.toggle, "This is the market index", f"{key} market", upload.is_market, mark
            )
            offers = reading.log.offers if isinstance(reading, Reading) else {}
            for option, (_, labels) in OPTIONS.items():
                if labels or option in offers or getattr(upload.options, option):
                    option_box(option, tuple(labels) or offers.get(option, ()))
