"""What a new file replaces: only what it is a later download of. Any doubt is a question."""

import datetime
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from fuzzyport_core._text import listed
from fuzzyport_core.account.account import Account
from fuzzyport_core.account.correction import MASK, overlap
from fuzzyport_core.account.household import Household
from fuzzyport_core.errors import InputError
from fuzzyport_core.sources.read import PER_ASSET, Reading
from fuzzyport_core.sources.reading.options import Doubt
from fuzzyport_core.sources.upload import Upload

#: The lists of one meeting are downloaded within this time of each other.
_ONE_MEETING = datetime.timedelta(days=7)


class Part(NamedTuple):
    """An earlier file, or one account in it. An account with no file was typed."""

    file: str | None
    account: str | None = None

    def __str__(self) -> str:
        where = f"in {self.file}" if self.file else "as typed"
        return f"{self.account} ({where})" if self.account else str(self.file)


class Unplaced(InputError):
    """The file may be a later download of something that is there already."""

    def __init__(self, new: Upload, certain: list[Part], doubtful: list[Part]) -> None:
        what = "another account" if new.accounts else "other data"
        super().__init__(
            f"Is {new.name} {what}, or does it replace {listed(doubtful, last='or')}? Nothing "
            "changes until you say."
        )
        #: By its label, what each answer replaces.
        self.answers = {f"It is {what}": certain}
        self.answers |= {f"It replaces {each}": [*certain, each] for each in doubtful}
        if len(doubtful) > 1:
            self.answers["It replaces all of these"] = [*certain, *doubtful]


def predecessors(
    new: Upload, files: Iterable[Upload], typed: Household | None
) -> list[Part] | Unplaced:
    """What `new` replaces among these, or the question that would settle it."""
    if isinstance(read := new.as_read, InputError):
        return []
    others = [each for each in files if each is not new]
    verdicts = dict(_on_namesakes(new, read, others))
    if new.accounts:
        verdicts |= _on_accounts(new, others, typed or Household())
    certain = [part for part, verdict in verdicts.items() if verdict]
    doubtful = [part for part, verdict in verdicts.items() if verdict is None]
    return Unplaced(new, certain, doubtful) if doubtful else certain


def _on_namesakes(
    new: Upload, read: Reading, others: list[Upload]
) -> Iterator[tuple[Part, bool | None]]:
    for old in others:
        if old.file.name != new.file.name or old.batch >= new.batch:
            continue
        if isinstance(earlier := old.as_read, InputError):
            # A file that could not be read gives way to its mended form.
            yield Part(old.name), not isinstance(earlier, Doubt)
        elif not (earlier.account or read.account) and earlier.kind == read.kind:
            yield Part(old.name), _continues(read, earlier)


def _continues(new: Reading, old: Reading) -> bool | None:
    """True if it has all that the old one had, and False if it is about other assets."""
    if new.kind == "fund":
        return new.fund == old.fund if new.fund and old.fund else None
    now, then = new.values, old.values
    assets = [each.index if new.kind in PER_ASSET else each.columns for each in (now, then)]
    if not assets[1].isin(assets[0]).any():
        return False
    covers = then.columns.isin(now.columns).all() and then.index.isin(now.index).all()
    return True if covers and (not new.unnamed or _move_alike(now, then, new.kind)) else None


def _move_alike(now: pd.DataFrame, then: pd.DataFrame, kind: str) -> bool:
    """Only its figures tell whose a nameless series is. Later dividends rescale earlier prices."""
    pair = [each.iloc[:, 0].reindex(then.index) for each in (now, then)]
    first, second = (each.pct_change() if kind == "prices" else each for each in pair)
    return bool(np.allclose(first, second, atol=1e-3, equal_nan=True))


def _on_accounts(new: Upload, others: list[Upload], typed: Household) -> dict[Part, bool | None]:
    pairs: dict[tuple[str, Part], bool | None] = {}
    for name, account in new.accounts.items():
        for old in (each for each in others if each.placed and each.batch != new.batch):
            for old_name, earlier in old.accounts.items():
                pairs[name, Part(old.name, old_name)] = _is_later(new, account, old, earlier)
        for old_name, earlier in zip(typed.names, typed.accounts, strict=True):
            pairs[name, Part(None, old_name)] = None if overlap(account, earlier) else False
    found = {name for (name, _), verdict in pairs.items() if verdict}
    doubts = {part: None for (name, part), v in pairs.items() if v is None and name not in found}
    return doubts | {part: True for (_, part), verdict in pairs.items() if verdict}


def _is_later(new: Upload, account: Account, old: Upload, earlier: Account) -> bool | None:
    """True for a later list of that account, False for another account, and None for either."""
    assert isinstance(new.as_read, Reading) and isinstance(old.as_read, Reading)
    mine, theirs = new.as_read.owner, old.as_read.owner
    ends = [(each.name or "").partition(MASK)[2] for each in (account, earlier)]
    if (mine.numbers and theirs.numbers and mine.is_not(theirs)) or (
        all(ends) and ends[0] != ends[1]
    ):
        return False
    gap = account.date - earlier.date if account.date and earlier.date else datetime.timedelta()
    alone = len(mine.numbers) == len(theirs.numbers) == len(new.accounts) == len(old.accounts) == 1
    named = bool(account.name and earlier.name)
    same_name = named and account.name == earlier.name
    if all(ends) or alone or (same_name and gap > _ONE_MEETING and overlap(account, earlier)):
        return True if new.batch > old.batch and gap.days >= 0 else None
    if same_name:
        return True if account == earlier else None
    if named or (gap <= _ONE_MEETING and new.file.name != old.file.name):
        return None if overlap(account, earlier) > (0.5 if named else 0) else False
    return None
