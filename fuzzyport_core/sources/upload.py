"""One file as it was given, with how it is read."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from fuzzyport_core._memo import Memo, memo_field
from fuzzyport_core.account.account import Account
from fuzzyport_core.account.household import Household
from fuzzyport_core.errors import InputError
from fuzzyport_core.sources.read import File, Reading, read_file
from fuzzyport_core.sources.reading.options import Log, ReadOptions


@dataclass(frozen=True, eq=False)
class Upload:
    file: File
    options: ReadOptions = field(default_factory=ReadOptions)
    is_market: bool = False
    #: Files that were given together have one number, and later ones a higher.
    batch: int = 0
    #: Tells files of one name apart, from 1.
    copy: int = 1
    #: Whether it is settled what this file replaces.
    placed: bool = True
    #: The accounts in it, by name, that a later list has replaced.
    replaced: tuple[str, ...] = ()
    memo: Memo = memo_field(2)

    def changed(self, **changes: Any) -> Self:
        """A copy that is read again only if it is to be read otherwise."""
        new = replace(self, **changes)
        if "read" in self.memo and not changes.keys() & {"file", "options"}:
            new.memo.put("read", self._read)
        return new

    @property
    def name(self) -> str:
        stem, dot, ending = self.file.name.rpartition(".")
        return f"{self._numbered(stem)}{dot}{ending}" if dot else self._numbered(ending)

    @property
    def as_read(self) -> Reading | InputError:
        """What the file holds, whatever the other files do."""
        return self._read[0]

    @property
    def log(self) -> Log:
        return self._read[1]

    @property
    def reading(self) -> Reading | InputError:
        """What counts of it. An asset that is named after the file has the file's number too."""

        def counted() -> Reading | InputError:
            if isinstance(read := self.as_read, InputError):
                return read
            if read.unnamed and self.copy > 1:
                read = read.renamed({each: self._numbered(each) for each in read.values.columns})
            held = read.account and Household.of(*self.accounts.values())
            return replace(read, file=self.name, account=held, batch=self.batch)

        return self.memo.get("counted", counted)

    @property
    def accounts(self) -> dict[str, Account]:
        """By name. There are none unless it is a list of positions."""
        if isinstance(read := self.as_read, InputError) or read.account is None:
            return {}
        named = zip(read.account.names, read.account.accounts, strict=True)
        return {name: account for name, account in named if name not in self.replaced}

    @property
    def account(self) -> Household | None:
        return self.reading.account if isinstance(self.reading, Reading) else None

    @property
    def is_history(self) -> bool:
        read = self.as_read
        return isinstance(read, Reading) and read.is_history and not self.is_market

    @property
    def is_exchange_rates(self) -> bool:
        return isinstance(read := self.as_read, Reading) and read.is_exchange_rates

    @property
    def is_fund(self) -> bool:
        return isinstance(read := self.as_read, Reading) and read.kind == "fund"

    @property
    def _read(self) -> tuple[Reading | InputError, Log]:
        def read() -> tuple[Reading | InputError, Log]:
            log = Log(self.options)
            try:
                return read_file(self.file, log=log), log
            except InputError as error:
                return error.with_traceback(None), log

        return self.memo.get("read", read)

    def _numbered(self, name: str) -> str:
        return name if self.copy == 1 else f"{name} ({self.copy})"
