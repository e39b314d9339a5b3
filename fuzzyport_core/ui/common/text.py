"""Showing text that may hold a user's words."""

import re
from collections.abc import Iterable

import streamlit as st

from fuzzyport_core.notes import for_page

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit finds links, emoji codes and arrows after it has read the escapes.
_STILL_LIVE = re.compile(r"(?i)(:(?=\S)|www(?=\.)|@|<(?=[-=])|-(?=[->])|>(?==))")
_WORD_JOINER = "\u2060"


def plain(text: object) -> str:
    """Text that Markdown shows as it is, and never as a link, an image or a formula.

    A note or an error gets the page's wording.
    """
    one_line = " ".join(for_page(text).split())
    return _PUNCTUATION.sub(r"\\\1", _STILL_LIVE.sub(rf"\1{_WORD_JOINER}", one_line))


def unmarked(words: str) -> str:
    """Letters, digits and spaces alone, for where an escape would show."""
    return " ".join(re.sub(r"[\W_]", " ", words).split())


def file_name(words: str) -> str:
    return "-".join(unmarked(words.replace("'", "")).lower().split())[:60]


def named(label: str, owner: str) -> str:
    """A label that a screen reader can tell from its twins. The style sheet hides the owner."""
    return f"{label} *{words}*" if (words := unmarked(owner)) else label


def error(message: object) -> None:
    st.error(plain(message), icon=":material/error:")


def bullets(sentences: Iterable[object]) -> str:
    """A list, or a lone sentence by itself."""
    lines = list(dict.fromkeys(map(plain, sentences)))
    return "\n".join(f"- {line}" for line in lines) if len(lines) > 1 else "".join(lines)
