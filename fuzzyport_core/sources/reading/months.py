"""Month names in the languages that a file may be in."""

from collections.abc import Collection
from functools import cache

from babel.dates import get_month_names

from fuzzyport_core.sources.reading.vocabulary import key

_LANGUAGES = (
    *("en", "de", "de_AT", "fr", "es", "pt", "it", "nl", "pl", "sv", "da", "nb", "fi", "cs"),
    *("sk", "hu", "ro", "tr", "el", "ru", "uk", "hr", "sl", "ca"),
)


@cache
def _names(language: str) -> dict[str, int]:
    """Every spelling, and every start of three letters or more that fits one month alone."""
    exact: dict[str, int] = {"mrz": 3} if language == "de" else {}
    starts: dict[str, set[int]] = {}
    for width in ("wide", "abbreviated"):
        for context in ("format", "stand-alone"):
            for number, name in get_month_names(width, context, language).items():
                word = key(name.split()[-1])
                exact[word] = number
                for length in range(3, len(word)):
                    starts.setdefault(word[:length], set()).add(number)
    return {start: min(found) for start, found in starts.items() if len(found) == 1} | exact


@cache
def _any_language() -> frozenset[str]:
    return frozenset(word for language in _LANGUAGES for word in _names(language))


def is_month(word: str) -> bool:
    return word in _names("en") or (len(word) > 2 and word in _any_language())


def month_numbers(words: Collection[str]) -> dict[str, int]:
    """The months of the language that knows most of these words. 'Lis' differs between them."""
    if all(word in _names("en") for word in words):
        return _names("en")
    best = max(_LANGUAGES, key=lambda language: sum(word in _names(language) for word in words))
    return _names("en") | _names(best)
