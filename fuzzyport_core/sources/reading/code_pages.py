"""Which legacy code page a text is in."""

import math
import re
from contextlib import suppress

from charset_normalizer import from_bytes

from fuzzyport_core.sources.reading import words
from fuzzyport_core.sources.reading.options import Doubt
from fuzzyport_core.sources.reading.vocabulary import role

ALPHABETIC = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "mac_roman", "cp850")
#: Per code page: the codes of its everyday characters and punctuation, and how many those are.
EAST_ASIAN = {
    "gbk": (rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]", 3755),
    "cp932": (rb"[\x81-\x83\x88-\x98].", 3200),
    "cp949": (rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]", 2350),
    "cp950": (rb"[\xa1\xa4-\xc6].", 5401),
}
#: One reading must be this many times as likely as the next, or the investor is asked.
CLEAR_ODDS = 10
_HEADER_WORDS = (words.QUANTITY, words.PRICE, words.VALUE, words.NAME, words.TICKER, words.PRIVATE)


def code_page(content: bytes) -> str:
    """Known headers decide. Failing those, the most orderly reading of the words does."""
    lines = content[:200_000].rpartition(b"\n")[0] or content[:200_000]
    cells = [c for c in dict.fromkeys(re.split(rb"[\r\n\t,;\"]+", lines)) if not c.isascii()][:2000]
    readings = {}
    for name in (*ALPHABETIC, *EAST_ASIAN):
        with suppress(UnicodeDecodeError):
            readings[name] = [cell.decode(name) for cell in cells]
    known = {name: sum(map(_is_header, texts[:60])) for name, texts in readings.items()}
    best = [name for name in readings if known[name] == max(known.values())]
    odds = {name: chance for name in best if (chance := _log_chance(name, readings[name]))}
    if odds.keys() & EAST_ASIAN.keys():
        likely = [name for name in odds if odds[name] > max(odds.values()) - math.log(CLEAR_ODDS)]
        if len(likely) > 1:
            shown = " or ".join(f"'{readings[name][0]:.20}' ({name})" for name in likely)
            raise Doubt(f"Its text may read {shown}.", "encoding", tuple(likely))
        return likely[0]
    if (sterling := re.sub(rb"\xa3(?![a-zA-Z])", b"", lines)) != lines and sterling.isascii():
        # A pound sign, which another code page would make a letter that stands alone.
        return "cp1252"
    alphabetic = [name for name in best if name in ALPHABETIC]
    return _most_orderly(lines, alphabetic) if alphabetic else next(iter(best), "latin-1")


def _is_header(text: str) -> bool:
    return bool(role(text)) or any(known(text) for known in _HEADER_WORDS)


def _log_chance(name: str, texts: list[str]) -> float | None:
    """Of these very characters, in a language of this code page. None if it is no such text."""
    text = " ".join(texts)
    letters = re.findall(r"[^\x00-\x7f]", text)
    if name == "cp1251":
        runs = re.findall(r"[^\x00-\x7f]+", text)
        russian = all(re.fullmatch(r"[А-ЯЁ]+|[А-ЯЁ]?[а-яё]+", run) for run in runs)
        return -len(letters) * math.log(32) if russian else None
    if name not in EAST_ASIAN:
        return None
    everyday, count = EAST_ASIAN[name]
    rare = sum(not re.fullmatch(everyday, c.encode(name, "replace"), re.DOTALL) for c in letters)
    # An accented letter and the one after it also make a character, but inside a Latin word.
    in_runs = sum(map(len, re.findall(r"(?<![a-z])[^\x00-\x7f]{2,}", text)))
    if rare > 0.25 * len(letters) or in_runs < 0.6 * len(letters):
        return None
    return -len(letters) * math.log(count) - rare * math.log(100)


def _most_orderly(content: bytes, names: list[str]) -> str:
    """A tie goes to the commonest."""
    sample = b" ".join(
        dict.fromkeys(w for w in re.split(rb"[\s\d,;|\"]+", content) if not w.isascii())
    )
    disorder = {}
    for name in names:
        if match := from_bytes(
            sample, cp_isolation=[name], threshold=9, enable_fallback=False
        ).best():
            # Symbols inside a word, or a word of accents alone, mean the wrong Latin code page.
            odd = re.findall(
                r"(?<=\w)[^\w\s!-~’´](?=\w)|\w[¹³¼½¾]|[À-ɏ]{4}|[a-z][À-ÞŽŠ]", str(match)
            )
            disorder[name] = len(odd) + (match.chaos > 0.5)
    return min(disorder, key=disorder.__getitem__, default=names[0])
