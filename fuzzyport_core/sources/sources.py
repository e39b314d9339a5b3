"""The files and tickers as they were given, with how each is read.

The data is a function of these alone, so a reload cannot change it.
"""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import pandas as pd

from fuzzyport_core._memo import Memo, memo_field
from fuzzyport_core._record import Record
from fuzzyport_core.account.household import Household
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.dataset import Dataset, Selection
from fuzzyport_core.sources.combine import OWN_FILES, combine
from fuzzyport_core.sources.downloads import without_repeats
from fuzzyport_core.sources.read import File, Reading, read_file
from fuzzyport_core.sources.reading.options import Log, ReadOptions
from fuzzyport_core.sources.yahoo import TITLE as TICKERS

#: The titles of the investor's own data, to which files are added. An example gives way to them.
OWN_DATA = (OWN_FILES, TICKERS)
_HISTORIES = ("prices", "returns")


class Tickers(Record):
    """What was asked of Yahoo."""

    symbols: tuple[str, ...]
    start: datetime.date | None = None
    end: datetime.date | None = None
    market: str | None = None
    currency: str | None = None


@dataclass(frozen=True, eq=False)
class Upload:
    file: File
    options: ReadOptions = field(default_factory=ReadOptions)
    is_market: bool = False
    #: Lists of positions with one number are one investor's accounts. A higher one replaces them.
    investor: int = 0
    memo: Memo = memo_field()

    def _read(self) -> tuple[Reading | InputError, Log]:
        log = Log(self.options)
        try:
            return read_file(self.file, log=log), log
        except InputError as error:
            return error.with_traceback(None), log

    @property
    def reading(self) -> Reading | InputError:
        return self.memo.get("read", self._read)[0]

    @property
    def log(self) -> Log:
        return self.memo.get("read", self._read)[1]

    @property
    def account(self) -> Household | None:
        return self.reading.account if isinstance(self.reading, Reading) else None

    @property
    def is_history(self) -> bool:
        read = self.reading
        return isinstance(read, Reading) and read.kind in _HISTORIES and not self.is_market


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
    memo: Memo = memo_field()

    def adding(self, files: Sequence[File], as_another_account: bool = False) -> Self:
        """A file replaces an earlier one of its name, and a list of positions the account."""
        lists = [each for each in self.files if each.account]
        investor = max((each.investor for each in self.files), default=0) + 1
        if as_another_account:
            investor = max((each.investor for each in lists), default=0)
        named = {each.file.name: each for each in self.files}
        for file in files:
            old, new = named.get(file.name), Upload(file, investor=investor)
            if old and old.file != file and old.account and old.investor == investor:
                # Brokers give every account's download one name.
                new = replace(new, file=File(_unused(file.name, named), file.content))
            elif old:
                new = replace(new, is_market=old.is_market)
            named[new.file.name] = new
        return self._with(tuple(named.values()))

    def replacing(self, name: str, *new: Upload) -> Self:
        """With this file read otherwise, or with nothing in its place."""
        files = (
            kept for each in self.files for kept in (new if each.file.name == name else (each,))
        )
        return self._with(tuple(files))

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
        lists = tuple(each for each in other.files if each.account)
        names = {each.file.name for each in lists}
        rest = tuple(each for each in self.files if not (each.account or each.file.name in names))
        return replace(self, files=(*rest, *lists), typed=other.typed)

    def on_example(self, example: Dataset) -> Self:
        """The example's data, with the account as it is."""
        return type(self)(example).with_account_of(self)

    def _with(self, files: tuple[Upload, ...]) -> Self:
        """Only the latest investor's positions stay."""
        latest = max((each.investor for each in files if each.account), default=0)
        files = tuple(each for each in files if not each.account or each.investor == latest)
        earlier = max((each.investor for each in self.files if each.account), default=0)
        return replace(self, files=files, typed=None if latest > earlier else self.typed)

    def dataset(self) -> Dataset:
        """Of all the files, or else the first trouble is raised."""
        return self._combined(self.files)[0]

    @property
    def assembly(self) -> Assembly:
        """Of as many files as will go together, so that one file's problem stops no other."""
        return self.memo.get("assembly", self._assembled)

    def _assembled(self) -> Assembly:
        troubles = {f: f.reading for f in self.files if isinstance(f.reading, InputError)}
        readable = [each for each in self.files if each not in troubles]
        # Tables and dividends are judged against the histories, so those come first.
        readable.sort(key=lambda each: not each.is_history)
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
        if base and base.title not in OWN_DATA and _stand_alone(readings, base):
            base = None
        dataset = (
            combine(readings, next(iter(markets), None), base)
            if readings or markets or not base
            else base
        )
        if self.typed:
            accounts = [*filter(None, [dataset.account]), self.typed]
            dataset = replace(dataset, account=Household.together(accounts))
        return dataset, base is not None


def _stand_alone(readings: list[Reading], example: Dataset) -> bool:
    """Whether the files bring assets of their own, in place of the example's."""
    tables = (
        each.values
        for each in readings
        if each.kind == "assets" and (not each.account or "expected_return" in each.values)
    )
    strange = any(not table.index.isin(example.names).any() for table in tables)
    return strange or any(each.kind in _HISTORIES for each in readings)


def _renamed(dataset: Dataset, names: dict[str, str]) -> Dataset:
    def renamed(frame: pd.DataFrame | None, *axes: str) -> pd.DataFrame | None:
        for axis in axes:
            frame = None if frame is None else frame.rename(names, axis=axis)  # type: ignore[call-overload]
        return frame

    if dataset.names.intersection(list(names)).empty:
        return dataset
    return replace(
        dataset,
        history=renamed(dataset.history, "columns"),
        table=renamed(dataset.table, "index"),
        dividends=renamed(dataset.dividends, "columns"),
        closes=renamed(dataset.closes, "columns"),
        covariance=renamed(dataset.covariance, "index", "columns"),
    )


def _unused(name: str, taken: Iterable[str]) -> str:
    stem, dot, ending = name.rpartition(".")
    options = (f"{stem} ({number}){dot}{ending}" for number in range(2, 10_000))
    return next(option for option in options if option not in taken)
