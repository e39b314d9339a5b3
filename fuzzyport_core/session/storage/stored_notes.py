"""Notes from a session file. Formats 1 to 3 have bare sentences, which get their codes here."""

import re
from collections.abc import Iterable, Mapping

from fuzzyport_core.notes import Note, Severity, as_note
from fuzzyport_core.notes.note import Wordings

#: How those formats worded the notes that are told apart. These never follow a rewording.
_SENTENCES = {
    r"This is a first answer\.": ("first_answer", Severity.INFO),
    r"An automatic level comes from a search": ("unproven_level", Severity.INFO),
    r"The forecast takes a typical ": ("typical_rates", Severity.INFO),
    r"The limit of .* is missed\.": ("limit_missed", Severity.GRAVE),
    r"They are ": ("carried_over_breach", Severity.GRAVE),
    r"This is demonstration data ": ("demonstration", Severity.INFO),
    r"There is too little history for ": ("short_window", Severity.CAUTION),
}
#: Today's words, and those that these formats had in their place.
_REWORDED = ("history is used as a proxy", "history stands in")
_ADVICE_FOR_PROGRAMS = re.compile(r" (For \S+%, write \S+|Yields are fractions: .*)$")


def unpacked(
    stored: Iterable[Mapping[str, str] | str], known: Iterable[Note] = ()
) -> tuple[Note, ...]:
    """A sentence that one of the `known` notes says is that note."""
    said = {str(note): note for note in known}
    said |= {text.replace(*_REWORDED): note for text, note in said.items()}
    return tuple(
        said.get(each) or _from_sentence(each) if isinstance(each, str) else Note.from_dict(each)
        for each in stored
    )


def _from_sentence(text: str) -> Note:
    kinds = (kind for start, kind in _SENTENCES.items() if re.match(start, text))
    code, severity = next(kinds, (as_note(text).code, Severity.INFO))
    page = _ADVICE_FOR_PROGRAMS.sub("", text)
    return Note(code, severity, Wordings(page, text, re.split(r"(?<=\.) (?=[A-Z])", page)[0]))
