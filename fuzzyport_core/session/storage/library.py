"""The sessions that are saved on this machine. With a login, each owner has a folder."""

import contextlib
import datetime
import os
import re
import shutil
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path

from fuzzyport_core._storage import age_in_hours, drop_stale_drafts, sessions_folder
from fuzzyport_core.errors import InputError
from fuzzyport_core.session.state.contents import LONGEST_NAME

#: How long a session without a name outlasts its last use.
KEEP_DAYS = 90
SESSION_FILE = "session.json"
#: Beside the session, so that a list of names reads no data.
NAME_FILE = "name.txt"
#: Whose the sessions are on a server with no login.
NO_OWNER = ""
_OWNERS = "users"
_ID = re.compile(r"[0-9a-f]{32}")


@dataclass(frozen=True)
class Saved:
    id: str
    name: str
    changed: datetime.datetime


def root(owner: str = NO_OWNER) -> Path:
    return sessions_folder() / _OWNERS / owner if owner else sessions_folder()


def has(session_id: str, owner: str = NO_OWNER) -> bool:
    return bool(_ID.fullmatch(session_id)) and (root(owner) / session_id / SESSION_FILE).is_file()


def saved_sessions(owner: str = NO_OWNER) -> list[Saved]:
    """Named ones first, and the latest first among each."""
    found = []
    for folder in _folders(root(owner)):
        with contextlib.suppress(OSError):
            changed = datetime.datetime.fromtimestamp((folder / SESSION_FILE).stat().st_mtime)
            named = (folder / NAME_FILE).exists()
            name = (folder / NAME_FILE).read_text("utf-8", "replace") if named else ""
            found.append(Saved(folder.name, name, changed))
    return sorted(found, key=lambda each: (bool(each.name), each.changed), reverse=True)


def free_name(name: str, own_id: str | None = None, owner: str = NO_OWNER) -> str:
    """The name or, if another session has it, the name with a number."""
    taken = {each.name.casefold() for each in saved_sessions(owner) if each.id != own_id}
    if not name or name.casefold() not in taken:
        return name
    stem = re.sub(r" \(\d+\)$", "", name)[: LONGEST_NAME - 8]
    numbered = (f"{stem} ({number})" for number in count(2))
    return next(each for each in numbered if each.casefold() not in taken)


def delete(session_id: str, owner: str = NO_OWNER) -> None:
    try:
        if has(session_id, owner):
            shutil.rmtree(root(owner) / session_id)
    except OSError as error:
        raise InputError(f"The session cannot be deleted: {error.strerror}.") from None


def drop_what_is_stale() -> None:
    roots = [root(), *_contents(root() / _OWNERS)]
    for folder in chain.from_iterable(map(_folders, roots)):
        with contextlib.suppress(OSError):
            if age_in_hours(folder) > 24 * KEEP_DAYS and not (folder / NAME_FILE).exists():
                shutil.rmtree(folder)
            elif any(folder.glob("*.draft")):
                # Removing a file would otherwise count as a visit.
                visited = folder.stat()
                drop_stale_drafts(folder)
                os.utime(folder, ns=(visited.st_atime_ns, visited.st_mtime_ns))


def _folders(place: Path) -> list[Path]:
    return [folder for folder in _contents(place) if _ID.fullmatch(folder.name)]


def _contents(place: Path) -> list[Path]:
    try:
        return list(place.iterdir())
    except OSError:
        return []
