"""What a portfolio holds, with funds counted."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats
from fuzzyport_core.market.holdings import PARTS
from fuzzyport_core.market.inside.contents import SECTOR_NAMES, contents_of
from fuzzyport_core.market.universe import Universe

#: A result leaves out the companies below this share of the money, of which there are thousands.
LEAST_COMPANY = 1e-4


class Exposure:
    """Shares of the money, as Series: the `mix`, and by `sector` and `company`, largest first.

    They are worked out when first read, since most solves of a grid or a backtest never are.
    """

    def __init__(self, universe: Universe, x: Floats) -> None:
        self._universe, self._x = universe, x

    @cached_property
    def mix(self) -> pd.Series:
        parts = self._x @ contents_of(self._universe).mix
        # Today's weights leave out the cash that no asset stands for.
        parts[PARTS.index("cash")] += round(1 - self._x.sum(), 12)
        return pd.Series(parts, PARTS)

    @cached_property
    def sector(self) -> pd.Series:
        return _largest_first(self._x @ contents_of(self._universe).sectors, SECTOR_NAMES, 1e-12)

    @cached_property
    def company(self) -> pd.Series:
        contents = contents_of(self._universe)
        labels = (each.label for each in contents.register.all)
        return _largest_first(self._x @ contents.companies, labels, LEAST_COMPANY)

    def to_dict(self) -> dict[str, dict[str, float]]:
        return {name: each.to_dict() for name, each in self.__getstate__().items()}

    def __getstate__(self) -> dict[str, Any]:
        """The figures cross to another process, and the history stays behind."""
        return {"mix": self.mix, "sector": self.sector, "company": self.company}


def _largest_first(shares: Floats, labels: Iterable[str], least: float) -> pd.Series:
    found = pd.Series(shares, list(labels))[np.abs(shares) >= least]
    return found.sort_index().sort_values(ascending=False, kind="stable")
