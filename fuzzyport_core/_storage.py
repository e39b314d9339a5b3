"""Where FuzzyPort keeps things on the user's machine, and how it writes them."""

import contextlib
import os
import tempfile
import time
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    return Path(os.environ.get("FUZZYPORT_HOME") or platformdirs.user_data_path("fuzzyport", False))


def sessions_folder() -> Path:
    return data_folder() / "sessions"


def autosave_enabled() -> bool:
    return os.environ.get("FUZZYPORT_AUTOSAVE", "").lower() not in ("off", "0", "false", "no")


def cache_folder() -> Path:
    home = os.environ.get("FUZZYPORT_HOME")
    return Path(home, "cache") if home else platformdirs.user_cache_path("fuzzyport", False)


def is_private(path: Path) -> bool:
    """Windows has no such modes. There, a user's own folders are closed to the others."""
    status = path.stat()
    return os.name != "posix" or (status.st_uid == os.geteuid() and not status.st_mode & 0o077)


def make_private(folder: Path) -> None:
    """Also one that is there already, as after a copy or a restore from a backup."""
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    if not is_private(folder):
        folder.chmod(0o700)


def write_atomically(path: Path, text: str) -> None:
    """A reader sees the old content or the new, never a part. Only the owner can read it."""
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    drop_stale_drafts(path.parent)
    handle, draft = tempfile.mkstemp(dir=path.parent, suffix=".draft")
    try:
        with os.fdopen(handle, "w", encoding="utf-8") as stream:
            stream.write(text)
            stream.flush()
            os.fsync(handle)
        Path(draft).replace(path)
    except OSError:
        with contextlib.suppress(OSError):
            Path(draft).unlink()
        raise


def drop_stale_drafts(folder: Path) -> None:
    """Remove what a crash left half written. A draft of the last hour may still be in use."""
    for draft in folder.glob("*.draft"):
        with contextlib.suppress(OSError):
            if age_in_hours(draft) > 1:
                draft.unlink()


def age_in_hours(path: Path) -> float:
    return (time.time() - path.stat().st_mtime) / 3600
