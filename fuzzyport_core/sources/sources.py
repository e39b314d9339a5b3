"""The files and tickers as they were given, with how each is read.

The data is a function of these alone, so a reload cannot change it.
"""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, Self

import pandas as pd

from fuzzyport_core._memo import Memo, memo_field
from fuzzyport_core._record import Record
from fuzzyport_core.account.household import Household
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.dataset import Dataset, Selection
from fuzzyport_core.sources.combine import combine
from fuzzyport_core.sources.currencies import with_currencies
from fuzzyport_core.sources.downloads import without_repeats
from fuzzyport_core.sources.fund_files import with_fund_files
from fuzzyport_core.sources.read import File, Reading
from fuzzyport_core.sources.succession import Part, Unplaced, predecessors
from fuzzyport_core.sources.upload import Upload


class Tickers(Record):
    """What was asked of Yahoo."""

    symbols: tuple[str, ...]
    start: datetime.date | None = None
    end: datetime.date | None = None
    market: str | None = None
    currency: str | None = None


@dataclass(frozen=True, eq=False)
class Assembly:
    dataset: Dataset
    #: The files that are not in use, each with its reason.
    troubles: dict[Upload, InputError]
    base_in_use: bool


@dataclass(frozen=True, eq=False)
class Sources:
    #: An example, fetched tickers, or data whose files were not kept.
    base: Dataset | None = None
    tickers: Tickers | None = None
    files: tuple[Upload, ...] = ()
    #: Positions that were typed in.
    typed: Household | None = None
    #: Pairs of an asset's name as given and as it is to be known.
    renames: tuple[tuple[str, str], ...] = ()
    #: Assets whose dates do not overlap with the others'.
    without: tuple[str, ...] = ()
    #: The date of the first lists that were in use, which later ones may have replaced.
    first_listed: datetime.date | None = None
    memo: Memo = memo_field()

    def adding(self, files: Sequence[File]) -> "Sources":
        """Each replaces only what it is a later download of, and only once it can be used."""
        uploads, batch = list(self.files), max((f.batch for f in self.files), default=0) + 1
        for file in files:
            if all(each.file != file or each.replaced for each in uploads):
                uploads.append(Upload(file, batch=batch, copy=_free(file, uploads), placed=False))
        return _settled(replace(self, files=tuple(uploads)))

    def rereading(self, name: str, **changes: Any) -> "Sources":
        """With this file's options or its role changed."""
        files = [
            each.changed(**changes, placed=each.placed and bool(each.accounts))
            if each.name == name
            else each
            for each in self.files
        ]
        return _settled(replace(self, files=tuple(files)))

    def removing(self, *names: str) -> "Sources":
        """The names that were given to their assets go with them."""
        files = tuple(each for each in self.files if each.name not in names)
        tables = [each.reading.values for each in files if isinstance(each.reading, Reading)]
        left = {name for table in tables for name in (*table.columns, *table.index)}
        left |= set(self.base.names if self.base else ())
        renames = tuple(pair for pair in self.renames if pair[0] in left)
        return _settled(replace(self, files=files, renames=renames))

    def placing(self, name: str, replaced: Sequence[Part]) -> "Sources":
        """The answer to `Unplaced`. If the file cannot be used even so, nothing is replaced."""
        placed, new = _placing(self, name, replaced)
        if trouble := placed.assembly.troubles.get(new):
            raise trouble
        return _settled(placed)

    def typing(self, account: Household | None) -> Self:
        """With these typed accounts, beside those of the files."""
        return replace(self, typed=account)

    def renaming(self, old: str, new: str) -> Self:
        names = {given: new if known == old else known for given, known in self.renames}
        names = {old: new} | names
        without = tuple(new if name == old else name for name in self.without)
        renames = tuple((given, known) for given, known in names.items() if given != known)
        return replace(self, renames=renames, without=without)

    def with_account_of(self, other: Self) -> Self:
        lists = tuple(each for each in other.files if each.accounts)
        names = {each.name for each in lists}
        rest = tuple(each for each in self.files if not (each.accounts or each.name in names))
        first = other.first_listed
        return replace(self, files=(*rest, *lists), typed=other.typed, first_listed=first)

    def on_example(self, example: Dataset) -> Self:
        """The example's data, with the account as it is."""
        return type(self)(example).with_account_of(self)

    def dataset(self) -> Dataset:
        """Of all the files, or else the first trouble is raised."""
        return self._combined(self.files)[0]

    @property
    def assembly(self) -> Assembly:
        """Of as many files as will go together, so that one file's problem stops no other."""
        return self.memo.get("assembly", self._assembled)

    def _assembled(self) -> Assembly:
        troubles = {f: f.reading for f in self.files if isinstance(f.reading, InputError)}
        troubles |= {f: why for f in self.files if not f.placed and (why := _waiting(self, f))}
        readable = [each for each in self.files if each not in troubles]
        # Tables and dividends are judged against the histories, so those come first.
        # Those may need exchange rates, and a fund's file needs its fund.
        readable.sort(key=lambda each: (not each.is_history, not each.placed, each.batch))
        readable.sort(key=lambda e: (not (e.is_exchange_rates and self.base), e.is_fund))
        used: list[Upload] = []
        found: list[tuple[Dataset, bool]] = []

        def take(batch: list[Upload]) -> None:
            try:
                found[:] = [self._usable([*used, *batch])]
                used.extend(batch)
            except InputError as error:
                if len(batch) == 1:
                    troubles[batch[0]] = error.with_traceback(None)
                elif batch:
                    take(batch[: len(batch) // 2])
                    take(batch[len(batch) // 2 :])

        take(readable)
        dataset, base_in_use = found[0] if found else self._combined(())
        return Assembly(dataset, troubles, base_in_use)

    @property
    def in_use(self) -> tuple[object, ...]:
        """All that the data depends on."""
        used = tuple(each for each in self.files if each not in self.assembly.troubles)
        return self.base, used, self.typed, self.renames, self.without

    @property
    def superseded(self) -> list[Upload]:
        """The lists that give way to another download of their account."""
        lists = [each for each in self.files if each.account and each not in self.assembly.troubles]
        kept = without_repeats([e.reading for e in lists if isinstance(e.reading, Reading)])
        return [each for each in lists if each.reading not in kept]

    def _usable(self, uploads: list[Upload]) -> tuple[Dataset, bool]:
        dataset, base_in_use = self._combined([each for each in self.files if each in uploads])
        dataset.universe(Selection(left_out=self.without).within(dataset))
        return dataset, base_in_use

    def _combined(self, uploads: Sequence[Upload]) -> tuple[Dataset, bool]:
        readings, markets, names = list[Reading](), list[Reading](), dict(self.renames)
        for upload in uploads:
            if isinstance(upload.reading, InputError):
                raise upload.reading
            (markets if upload.is_market else readings).append(upload.reading.renamed(names))
        if len(markets) > 1:
            raise InputError("Two files are marked as the market. Keep one.")
        base = self.base and _renamed(self.base, names)
        if base and base.example and _stand_alone(readings, base):
            base = None
        funds, market = [each for each in readings if each.holdings], next(iter(markets), None)
        readings = [each for each in readings if not each.holdings]
        dataset = combine(readings, market, base) if readings or market or not base else base
        if self.typed:
            accounts = [*filter(None, [dataset.account]), self.typed]
            dataset = replace(dataset, account=Household.together(accounts))
        if market or any(each.is_history for each in readings):
            dataset = with_currencies(dataset, readings, market)
        return with_fund_files(dataset, funds) if funds else dataset, base is not None


def _placing(sources: Sources, name: str, replaced: Sequence[Part]) -> tuple[Sources, Upload]:
    """The file takes the place of the first that it replaces, so accounts keep their order."""
    files: list[Upload] = []
    for each in sources.files:
        gone = [part.account for part in replaced if part.file == each.name]
        if each.name == name:
            new = each
        elif not gone:
            files.append(each)
        elif each.accounts.keys() - set(gone):
            files.append(each.changed(replaced=(*each.replaced, *gone)))
    names = {name, *(part.file for part in replaced)}
    place, first = next((i, each) for i, each in enumerate(sources.files) if each.name in names)
    copy = _free(new.file, files) if replaced else new.copy
    new = new.changed(placed=True, copy=copy, is_market=new.is_market or first.is_market)
    files.insert(place, new)
    typed = sources.typed or Household()
    kept = [
        account
        for own, account in zip(typed.names, typed.accounts, strict=True)
        if Part(None, own) not in replaced
    ]
    return replace(sources, files=tuple(files), typed=Household.of(*kept) if kept else None), new


def _settled(sources: Sources) -> Sources:
    """With every file placed that leaves no doubt, and that can then be used."""
    failed: set[str] = set()
    while True:
        trial, placed = sources, dict[str, Upload]()
        for each in sources.files:
            if each.placed or each.name in failed or isinstance(each.as_read, InputError):
                continue
            found = predecessors(each, trial.files, trial.typed)
            if not isinstance(found, Unplaced) and each in trial.files:
                trial, placed[each.name] = _placing(trial, each.name, found)
        days = [a.date for each in placed.values() for a in each.accounts.values() if a.date]
        if days and trial.first_listed is None:
            trial = replace(trial, first_listed=max(days))
        troubles = trial.assembly.troubles if placed else {}
        if not (more := {name for name, new in placed.items() if new in troubles}):
            return trial
        failed |= more


def _waiting(sources: Sources, new: Upload) -> InputError | None:
    """Why a file has not taken its predecessors' place. It must not count beside them."""
    found = predecessors(new, sources.files, sources.typed)
    if isinstance(found, Unplaced):
        return found
    if not found:
        return None
    alone = replace(sources, files=tuple(f for f in sources.files if f.placed or f is new))
    trial, placed = _placing(alone, new.name, found)
    return trial.assembly.troubles.get(placed) or Unplaced(new, [], found)


def _stand_alone(readings: list[Reading], example: Dataset) -> bool:
    """Whether the files bring assets of their own, in place of the example's."""
    tables = (
        each.values
        for each in readings
        if each.kind == "assets" and (not each.account or "expected_return" in each.values)
    )
    strange = any(not table.index.isin(example.names).any() for table in tables)
    return strange or any(each.is_history for each in readings)


def _renamed(dataset: Dataset, names: dict[str, str]) -> Dataset:
    def renamed(frame: pd.DataFrame | None, *axes: str) -> pd.DataFrame | None:
        for axis in axes:
            frame = None if frame is None else frame.rename(names, axis=axis)  # type: ignore[call-overload]
        return frame

    def keyed(by_name: dict[str, Any]) -> dict[str, Any]:
        return {names.get(name, name): value for name, value in by_name.items()}

    if dataset.names.intersection(list(names)).empty:
        return dataset
    return replace(
        dataset,
        history=renamed(dataset.history, "columns"),
        table=renamed(dataset.table, "index"),
        dividends=renamed(dataset.dividends, "columns"),
        closes=renamed(dataset.closes, "columns"),
        covariance=renamed(dataset.covariance, "index", "columns"),
        funds=keyed(dataset.funds),
        currencies=keyed(dataset.currencies),
        presumed_currencies=keyed(dataset.presumed_currencies),
    )


def _free(file: File, uploads: Iterable[Upload]) -> int:
    """The lowest number under which the file has a name that no other has."""
    taken = {each.name for each in uploads}
    return next(number for number in count(1) if Upload(file, copy=number).name not in taken)
