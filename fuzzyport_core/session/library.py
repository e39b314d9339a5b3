"""The sessions that are saved on this machine."""

import contextlib
import datetime
import os
import re
import shutil
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from fuzzyport_core._storage import age_in_hours, data_folder, drop_stale_drafts
from fuzzyport_core.errors import InputError
from fuzzyport_core.session.contents import LONGEST_NAME

#: How long a session without a name outlasts its last use.
KEEP_DAYS = 90
SESSION_FILE = "session.json"
#: Beside the session, so that a list of names reads no data.
NAME_FILE = "name.txt"
_ID = re.compile(r"[0-9a-f]{32}")


@dataclass(frozen=True)
class Saved:
    id: str
    name: str
    changed: datetime.datetime


def root() -> Path:
    return data_folder() / "sessions"


def has(session_id: str) -> bool:
    return bool(_ID.fullmatch(session_id)) and (root() / session_id / SESSION_FILE).is_file()


def saved_sessions() -> list[Saved]:
    """Named ones first, and the latest first among each."""
    found = []
    for folder in _folders():
        with contextlib.suppress(OSError):
            changed = datetime.datetime.fromtimestamp((folder / SESSION_FILE).stat().st_mtime)
            named = (folder / NAME_FILE).exists()
            name = (folder / NAME_FILE).read_text("utf-8", "replace") if named else ""
            found.append(Saved(folder.name, name, changed))
    return sorted(found, key=lambda each: (bool(each.name), each.changed), reverse=True)


def free_name(name: str, own_id: str | None = None) -> str:
    """The name or, if another session has it, the name with a number."""
    taken = {each.name.casefold() for each in saved_sessions() if each.id != own_id}
    if not name or name.casefold() not in taken:
        return name
    stem = re.sub(r" \(\d+\)$", "", name)[: LONGEST_NAME - 8]
    numbered = (f"{stem} ({number})" for number in count(2))
    return next(each for each in numbered if each.casefold() not in taken)


def delete(session_id: str) -> None:
    try:
        if has(session_id):
            shutil.rmtree(root() / session_id)
    except OSError as error:
        raise InputError(f"The session cannot be deleted: {error.strerror}.") from None


def drop_what_is_stale() -> None:
    for folder in _folders():
        with contextlib.suppress(OSError):
            if age_in_hours(folder) > 24 * KEEP_DAYS and not (folder / NAME_FILE).exists():
                shutil.rmtree(folder)
            elif any(folder.glob("*.draft")):
                # Removing a file would otherwise count as a visit.
                visited = folder.stat()
                drop_stale_drafts(folder)
                os.utime(folder, ns=(visited.st_atime_ns, visited.st_mtime_ns))


def _folders() -> list[Path]:
    try:
        return [folder for folder in root().iterdir() if _ID.fullmatch(folder.name)]
    except OSError:
        return []
