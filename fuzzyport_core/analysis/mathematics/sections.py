"""The mathematics as a document's parts. Only `formulas` and a symbol's `latex` are LaTeX."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from fuzzyport_core.criteria.notation import DIGITS, Symbol


@dataclass(frozen=True)
class Entry:
    label: str
    formulas: Sequence[str]
    symbols: Sequence[Symbol] = ()
    remark: str = ""


@dataclass(frozen=True)
class Section:
    title: str
    remark: str = ""
    entries: Sequence[Entry] = ()
    points: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Mathematics:
    sections: Sequence[Section]
    #: Assets by the figures that the formulas take for each, and last their weights in the answer.
    figures: pd.DataFrame
    references: Sequence[str]

    @property
    def shown(self) -> pd.DataFrame:
        """The figures as text, with the assets in the first column."""
        cells = self.figures.map(f"{{:z.{DIGITS}g}}".format, na_action="ignore")
        return cells.fillna("").reset_index(names="Asset")
