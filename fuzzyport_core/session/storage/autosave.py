"""Keeping each visitor's session on disk, under an id that only they know."""

import contextlib
import json
import os
import secrets
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from fuzzyport_core._storage import make_private, write_atomically
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.dataset import Dataset
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.session import Session
from fuzzyport_core.session.storage import file, library, stored_data
from fuzzyport_core.sources.read import File


class Autosave:
    """One folder per session. Data is written once, so that a moved slider saves a small file."""

    def __init__(self, owner: str = library.NO_OWNER) -> None:
        self.id, self.owner = secrets.token_hex(16), owner
        self._saved: tuple[object, ...] = ()
        self._stamp: tuple[int, int] | None = None
        self._digests: WeakKeyDictionary[Dataset | File, str] = WeakKeyDictionary()

    def resume(self, wanted: str) -> Session | None:
        """The session saved under this id. One never issued, or another owner's, is not taken."""
        library.drop_what_is_stale()
        if not library.has(wanted, self.owner):
            return None
        path = library.root(self.owner) / wanted / library.SESSION_FILE

        def fetch(name: str) -> Any:
            stored = json.loads((path.parent / f"{Path(name).name}.json").read_bytes())
            if file.digest(stored) != name:
                raise ValueError("altered data")
            return stored

        try:
            session = Session(**file.read(path.read_bytes(), fetch).parts)
        except OSError as error:
            raise InputError(f"The saved session cannot be read: {error.strerror}.") from None
        with contextlib.suppress(OSError):
            os.utime(path.parent)
        self.id = wanted
        self._stamp = self._on_disk()
        self.mark_saved(session)
        return session

    @property
    def has_saved(self) -> bool:
        return self._stamp is not None

    def mark_saved(self, session: Session) -> None:
        self._saved = _state_of(session)

    def step_aside(self) -> bool:
        """If another tab has saved under this id, take a new one, so that neither loses work."""
        overtaken = self._on_disk() != self._stamp
        if overtaken:
            self.id, self._stamp, self._saved = secrets.token_hex(16), None, ()
        return overtaken

    def is_behind(self, session: Session) -> bool:
        return self._saved != _state_of(session)

    def save(self, session: Session) -> None:
        """Raises `OSError` if the folder cannot be written."""
        if not self.is_behind(session):
            return
        folder = library.root(self.owner) / self.id
        needed = {"session"}

        def store(item: Dataset | File) -> str:
            name = self._digests.get(item)
            if name is None or not (folder / f"{name}.json").exists():
                content = stored_data.packed(item)
                name = self._digests[item] = file.digest(content)
                if not (path := folder / f"{name}.json").exists():
                    write_atomically(path, json.dumps(content, separators=(",", ":")))
            needed.add(name)
            return name

        # The folder names are the ids, so other users of the machine must not list them.
        make_private(library.root())
        _write_name(folder / library.NAME_FILE, session.cover.name)
        write_atomically(folder / library.SESSION_FILE, file.written(session, store))
        self._stamp = self._on_disk()
        self.mark_saved(session)
        for path in folder.glob("*.json"):
            if path.stem not in needed:
                path.unlink(missing_ok=True)

    def _on_disk(self) -> tuple[int, int] | None:
        try:
            status = (library.root(self.owner) / self.id / library.SESSION_FILE).stat()
        except OSError:
            return None
        return status.st_ino, status.st_mtime_ns


def _state_of(session: Session) -> tuple[object, ...]:
    """A proof changes the standing of an outcome, and nothing else."""
    outcome = session.setup.result.known
    proven = isinstance(outcome, Solution) and not outcome.awaits_proof
    return (*session.parts.values(), proven and session.setup.chooses_holdings)


def _write_name(path: Path, name: str) -> None:
    if not name:
        path.unlink(missing_ok=True)
    elif not path.exists() or path.read_bytes() != name.encode():
        write_atomically(path, name)
