"""Small pieces of English that messages share."""

from collections.abc import Iterable
from difflib import get_close_matches


def listed(names: Iterable[object], most: int = 6, last: str = "and") -> str:
    """'A, B and C', with a long list cut to 'A, B and 7 more'."""
    words = [str(name) for name in names]
    if len(words) > most + 1:
        words = [*words[:most], f"{len(words) - most} more"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def percent(fraction: float) -> str:
    """0.6 as '60%' and 0.0125 as '1.25%'."""
    return f"{round(100 * fraction, 2) + 0.0:g}%"


def chance(share: float) -> str:
    """A simulation cannot show that anything is certain."""
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"


def satisfied(share: float) -> str:
    """In whole percent. It is 100% or 0% only if it is that."""
    whole = round(100 * share)
    if 5e-4 <= share <= 1 - 5e-4:
        whole = min(max(whole, 1), 99)
    return f"{whole}%"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def lowered(label: str) -> str:
    """A label for use inside a sentence. Acronyms keep their capitals."""
    return label if label[1:2].isupper() else label[:1].lower() + label[1:]


def unknown(kind: str, name: object, known: Iterable[object]) -> str:
    """Say that a name is unknown, and suggest the nearest known one."""
    by_folded = {str(option).casefold(): str(option) for option in known}
    nearest = get_close_matches(str(name).casefold(), by_folded, n=1, cutoff=0.5)
    if nearest:
        return f"Unknown {kind} '{name}'. Did you mean '{by_folded[nearest[0]]}'?"
    if by_folded:
        return f"Unknown {kind} '{name}'. Choose from {listed(by_folded.values(), 20, 'or')}."
    return f"Unknown {kind} '{name}', and the data has none. Add it to the data, or leave it out."
