"""A weight that holds for every asset, and that a column of the same name sets for some."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
import pandas as pd

from fuzzyport_core._text import listed, percent, sentence
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.constraints.base import TIGHT, Rule
from fuzzyport_core.constraints.keys import ConstraintKeys
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.criteria.notation import Symbol, figure
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import numeric_column
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import refusals


@dataclass(frozen=True, eq=False)
class PerAsset(Rule):
    """The column is one rule, without a value. The problem's figure is another, for the rest."""

    key: ClassVar[str]
    side: ClassVar[int] = 1
    general_name: ClassVar[str]
    plural: ClassVar[str]
    #: With a place for the value.
    wish: ClassVar[str]

    @classmethod
    def given(cls, universe: Universe, constraints: ConstraintKeys) -> Iterator[Self]:
        value = getattr(constraints, cls.key)
        if value is not None and (value or cls.side < 0):
            yield cls(universe, value, (cls.key,), cls.side)
        if not np.isnan(_column(universe, cls.key)).all():
            yield cls(universe, sign=cls.side)

    @property
    def name(self) -> str:
        if self.value is not None:
            return self.general_name
        given = pd.Series(self.weights, self.universe.names).dropna()
        each = listed((f"{name} {percent(value)}" for name, value in given.items()), most=4)
        return f"the asset table's {self.plural} ({each})"

    @property
    def weights(self) -> Floats:
        """NaN for the assets that it leaves to the other rule."""
        own = _column(self.universe, self.key)
        return own if self.value is None else np.where(np.isnan(own), self.value, np.nan)

    def written(self, name: str) -> tuple[str, list[Symbol]]:
        """Its figure in LaTeX. The column's go by this name."""
        if self.value is not None:
            return figure(self.value), []
        column = (sentence(self.plural), self.weights)
        return name, [Symbol(name, f"the asset table's {self.plural}", column)]

    def at_its_weight(self, x: Floats, allowed: Restrictions) -> Mask:
        stays = (allowed.staying > 0) & (x < allowed.staying + TIGHT)
        real = self.weights != self.loosest
        return np.asarray((np.abs(x - self.weights) < TIGHT) & real & ~stays)

    @classmethod
    def wishes(cls, rules: Sequence[Self]) -> list[str]:
        return [
            sentence(rule.name) if rule.value is None else cls.wish.format(percent(rule.value))
            for rule in rules
            if rule.value is None or cls.wish
        ]


def _column(universe: Universe, column: str) -> Floats:
    """NaN where the asset table gives none."""

    def checked() -> Floats:
        if column not in (table := universe.assets):
            return np.full(len(table), np.nan)
        values = numeric_column(table, column)
        wrong = values[(values < 0) | (values > 1)]
        if len(wrong):
            raise InputError(refusals.share_in_table(column, wrong.index[0], wrong.iloc[0]))
        return np.asarray(values)

    return universe.memo.get(("per asset", column), checked)
