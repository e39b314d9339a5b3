"""All that the investor said or gave, as they said it. Nothing derived is written back here."""

from typing import Any, Literal, Self

from pydantic import Field, InstanceOf, JsonValue, field_validator
from pydantic_core import to_jsonable_python

from fuzzyport_core._record import Flag, Number, Record
from fuzzyport_core.account.money import MOST_MONEY
from fuzzyport_core.account.tax import LotMethod
from fuzzyport_core.analysis.plan.life import Life
from fuzzyport_core.analysis.portfolio.usual_rules import Buying
from fuzzyport_core.forecast.choice import Forecast, ForecastName
from fuzzyport_core.market.dataset import Selection
from fuzzyport_core.model.constraints import Constraints
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.presets import PRESETS
from fuzzyport_core.session.answers.accounts import HouseholdAnswers
from fuzzyport_core.sources.sources import Sources

STARTER, WISHES, OWN_MODEL = "starter", "wishes", "own"
#: The models that are no paper's.
EVERYDAY = (STARTER, WISHES, OWN_MODEL)
MODEL_LABELS = {
    WISHES: "Your wishes",
    **{key: each.label for key, each in PRESETS.items()},
    OWN_MODEL: "Build your own",
}
#: The keys of a goal or a method that were typed, as a problem file has them.
Typed = dict[str, JsonValue]
#: Where a level came from. Only a typed one is what the investor asked for.
Origin = Literal["typed", "plan", "automatic", "pinned"]


class Pins(Record):
    """Levels that are held in place of the typed or the automatic ones, by the goal's key."""

    #: What they were taken on. On other assets, or with other money to plan for, they lapse.
    basis: str
    levels: dict[str, Typed] = Field(default_factory=dict)
    #: They lead to one portfolio, so that nothing short of the best score is good enough.
    exact: Flag = False
    #: An offer's levels suit only the δ, ρ, probability and forecast that each goal then had.
    measures: dict[str, str] = Field(default_factory=dict)

    def apply_to(self, basis: str, measures: dict[str, str]) -> bool:
        return basis == self.basis and all(
            measures.get(k, v) == v for k, v in self.measures.items()
        )


class Taken(Record):
    """A portfolio that was shown and chosen. It is the answer while the question stays the same."""

    #: A digest of that question.
    question: str
    weights: dict[str, Number]
    #: Each goal's, by which other prices under the same names are noticed.
    values: tuple[Number, ...]


class ModelAnswers(Record):
    """What was changed in one model. It waits there while another model is chosen."""

    added: dict[str, Goal] = Field(default_factory=dict)
    removed: tuple[str, ...] = ()
    weights: dict[str, Number] = Field(default_factory=dict)
    method: Typed = Field(default_factory=dict)
    pins: Pins | None = None
    taken: Taken | None = None
    #: For a paper's model, which rests on the past's averages until the investor says otherwise.
    forecast_name: ForecastName | None = None
    #: Without the risk-free asset that the model or its example would bring.
    without_cash: Flag = False


class Answers(Record):
    """An edit replaces one field. A switch hides answers, and never erases them."""

    sources: InstanceOf[Sources] = Field(exclude=True)
    #: The choices about each example's data, and under "" about the investor's own.
    selections: dict[str, Selection] = Field(default_factory=dict)
    risk_free_rate: Number | None = None
    #: Whether positions with no history follow their mix. Unless said, they do if they are most.
    estimate_missing: Flag | None = None
    household: HouseholdAnswers = HouseholdAnswers()
    #: The cash to invest, for an investor without an account.
    amount: Number | None = Field(None, ge=0, lt=MOST_MONEY)
    life: Life = Life()

    #: None until one is chosen.
    model: str | None = None
    models: dict[str, ModelAnswers] = Field(default_factory=dict)
    #: Levels, curves and options by the goal's key, for every model that has that goal.
    goals: dict[str, Typed] = Field(default_factory=dict)
    #: Whether the plan's sum is a wish. It then takes the return's place, as spending always does.
    in_money: Flag = False

    constraints: Constraints = Constraints()
    usual_caps: Flag = True
    singles: Buying | None = None

    #: For the everyday models.
    forecast_name: ForecastName | None = None
    #: The rates, the risk aversion and the views. Each forecast takes those that it uses.
    forecast: Forecast = Forecast()
    tax_rate: Number | None = Field(None, ge=0, le=1)
    short_rate: Number | None = Field(None, ge=0, le=1)
    lots: LotMethod = "least_tax"

    @field_validator("model")
    @classmethod
    def _known(cls, model: str | None) -> str | None:
        if model is not None and model not in MODEL_LABELS:
            raise ValueError(f"There is no model {model}.")
        return model

    def of_model(self, model: str | None) -> ModelAnswers:
        return self.models.get(model or "", ModelAnswers())

    def in_model(self, model: str, **changes: Any) -> Self:
        changed = self.of_model(model).changed(**changes)
        return self.changed(models=with_entry(self.models, model, changed, ModelAnswers()))


def with_entry(entries: dict[str, Any], key: str, value: object, empty: object) -> dict[str, Any]:
    """An empty entry is left out, so that taking an answer back leaves no trace of it."""
    return {k: v for k, v in (entries | {key: value}).items() if k != key or v != empty}


def written(values: dict[str, Any]) -> Typed:
    return dict(to_jsonable_python(values, exclude_none=True))
