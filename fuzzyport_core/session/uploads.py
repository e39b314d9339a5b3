"""The files that an investor has uploaded, each with what they said about it."""

from dataclasses import dataclass, field, replace
from typing import Self

from fuzzyport_core._memo import slow_property
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.dataset import Dataset
from fuzzyport_core.sources.combine import combine
from fuzzyport_core.sources.reading.options import ReadOptions
from fuzzyport_core.sources.reading.read import File, Reading, read_file


@dataclass(frozen=True, eq=False)
class Upload:
    file: File
    options: ReadOptions = field(default_factory=ReadOptions)
    is_market: bool = False

    @slow_property
    def reading(self) -> Reading | InputError:
        try:
            return read_file(self.file, self.options)
        except InputError as error:
            return error.with_traceback(None)


@dataclass(frozen=True, eq=False)
class Uploads:
    files: tuple[Upload, ...] = ()
    #: The data that was in use before, which tables and dividends alone are added to.
    earlier: Dataset | None = None
    #: Assets whose dates do not overlap with the others'.
    without: tuple[str, ...] = ()

    def adding(self, files: list[File]) -> Self:
        """A file replaces an earlier one of the same name."""
        named = {upload.file.name: upload for upload in (*self.files, *map(Upload, files))}
        return replace(self, files=tuple(named.values()))

    def replacing(self, old: Upload, *new: Upload) -> Self:
        at = self.files.index(old)
        return replace(self, files=(*self.files[:at], *new, *self.files[at + 1 :]))

    def dataset(self) -> Dataset:
        """Raises `InputError` unless every file is read, so that none is dropped unnoticed."""
        readings, markets = list[Reading](), list[Reading]()
        for upload in self.files:
            if isinstance(upload.reading, InputError):
                raise InputError(
                    f"{upload.file.name} is not read yet. Settle it below, or remove it."
                )
            (markets if upload.is_market else readings).append(upload.reading)
        if len(markets) > 1:
            raise InputError("Two files are marked as the market. Keep one.")
        return combine(readings, markets[0] if markets else None, self._base(readings))

    def _base(self, readings: list[Reading]) -> Dataset | None:
        if self.earlier is None or any(
            reading.kind in ("prices", "returns") for reading in readings
        ):
            return None
        tables = [reading.values for reading in readings if reading.kind == "assets"]
        related = all(table.index.isin(self.earlier.names).any() for table in tables)
        return self.earlier if related else None
