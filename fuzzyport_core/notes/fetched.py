"""Notes on the listings that were fetched for an investor's positions."""

from fuzzyport_core._text import listed
from fuzzyport_core.notes.note import Names, info


@info
def fetched_as(pairs: Names) -> str:
    return f"Fetched {listed(pairs)}."


@info
def kept_from_files(names: Names) -> str:
    return f"The prices of {listed(names)} are those of your files, and not Yahoo's."
