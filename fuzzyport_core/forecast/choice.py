"""Which forecast a problem asks for, and the investor's views on top of it."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import Field, ValidationInfo, field_validator, model_serializer

from fuzzyport_core._record import Number, Record
from fuzzyport_core._text import unknown
from fuzzyport_core.notes import refusals

ForecastName = Literal["history", "tempered", "equilibrium", "rates"]
FORECAST_LABELS: dict[ForecastName, str] = {
    "rates": "Rates: built up from yields",
    "tempered": "Tempered: the past, less its luck",
    "history": "History: the past's averages",
    "equilibrium": "Equilibrium: what market weights imply",
}
FORECAST_MEANINGS: dict[ForecastName, str] = {
    "rates": "Each asset earns what the cash, bonds and stocks in it earn, less its cost. No "
    "asset is paid for a lucky past, and a bad year is as bad as a century's.",
    "tempered": "The assets that did best were partly lucky, so each past average is drawn toward "
    "what its market risk should earn.",
    "history": "The past's averages, as they were. They promise too much.",
    "equilibrium": "The returns at which the market's own weights would be the best portfolio.",
}
RATE_FIELDS = ("cash_rate", "bond_yield", "equity_premium")
_VIEW_KEYS = ("weights", "return", "confidence")


class View(Record):
    """That this mix of assets or groups will earn `expected` a year. A file calls it `return`."""

    weights: tuple[tuple[str, Number], ...]
    expected: Number
    confidence: Number = Field(0.5, ge=0, le=1)

    @classmethod
    def _arrange(cls, given: Mapping[str, Any]) -> Mapping[str, Any]:
        if isinstance(given.get("weights"), tuple):
            return given
        for key in given.keys() - _VIEW_KEYS:
            raise ValueError(unknown("key", key, _VIEW_KEYS))
        if not isinstance(given.get("weights"), Mapping) or "return" not in given:
            raise ValueError('Write a view as {"weights": {"MSFT": 1}, "return": 0.08}.')
        for figure in (given["return"], *given["weights"].values()):
            if isinstance(figure, bool) or not isinstance(figure, int | float):
                raise ValueError(
                    f"Give a view's return and weights as numbers, not {figure!r:.60}."
                )
        return {
            "weights": tuple(given["weights"].items()),
            "expected": given["return"],
            "confidence": given.get("confidence", 0.5),
        }

    @field_validator("weights")
    @classmethod
    def _some_weight(cls, weights: tuple[tuple[str, float], ...]) -> tuple[tuple[str, float], ...]:
        if not 1e-6 <= max((abs(weight) for _, weight in weights), default=0) <= 1e6:
            raise ValueError("Give an asset a weight, such as 1 for it and -1 for one it beats.")
        return weights

    @field_validator("expected")
    @classmethod
    def _a_fraction(cls, expected: float) -> float:
        if abs(expected) > 1:
            raise ValueError(refusals.incredible_view(expected))
        return expected

    @model_serializer
    def _written(self) -> dict[str, Any]:
        return dict(
            zip(_VIEW_KEYS, (dict(self.weights), self.expected, self.confidence), strict=True)
        )

    def __str__(self) -> str:
        ahead, behind = (
            " plus ".join(
                name if abs(weight) == 1 else f"{abs(weight):g} × {name}"
                for name, weight in self.weights
                if sign * weight > 0
            )
            for sign in (1, -1)
        )
        figure = f"{100 * self.expected:.4g}"
        if ahead and behind:
            points = "1 point" if figure == "1" else f"{figure} points"
            return f"{ahead} will beat {behind} by {points} a year"
        return f"{ahead or f'Selling {behind}'} will earn {figure}% a year"


class Forecast(Record):
    name: ForecastName = "history"
    #: For `equilibrium` alone.
    risk_aversion: Number = Field(2.5, gt=0, le=100, exclude_if=lambda value: value == 2.5)
    #: For `rates` alone.
    cash_rate: Number | None = None
    bond_yield: Number | None = None
    equity_premium: Number | None = None
    views: tuple[View, ...] = ()

    @field_validator(*RATE_FIELDS)
    @classmethod
    def _a_rate(cls, rate: float | None, field: ValidationInfo) -> float | None:
        most = 0.2 if field.field_name == "equity_premium" else 0.99
        if rate is not None and not -0.05 <= rate <= most:
            raise ValueError(refusals.incredible_rate(rate, most))
        return rate


HISTORY = Forecast()
