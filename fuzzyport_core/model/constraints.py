"""The constraints as a problem file has them. Each kind in `constraints/` brings its own keys."""

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Self

from pydantic import create_model, model_validator

from fuzzyport_core.constraints.base import KINDS, Fields, Rule
from fuzzyport_core.constraints.bounds import Bound
from fuzzyport_core.constraints.groups import group_name
from fuzzyport_core.constraints.keys import ConstraintKeys, GroupKeys
from fuzzyport_core.constraints.restrictions import Restrictions
from fuzzyport_core.market.universe import Universe


def _joined(parts: Iterable[Fields]) -> dict[str, Any]:
    return {name: field for part in parts for name, field in part.items()}


_GROUP_KEYS = _joined(kind.group_fields for kind in KINDS)

if TYPE_CHECKING:
    _GroupKeys = GroupKeys
else:
    _GroupKeys = create_model("_GroupKeys", __base__=GroupKeys, **_GROUP_KEYS)


class Group(_GroupKeys):
    """Limits on the assets whose `column` has this `value`."""

    @classmethod
    def of(cls, column: str, value: str, **keys: float | None) -> Self:
        return cls.from_dict({"column": column, "value": value, **keys})

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.limits:
            raise ValueError("Give a min, a max or both.")
        return self

    @property
    def name(self) -> str:
        return group_name(self.column, self.value)

    @property
    def limits(self) -> dict[str, Any]:
        """The keys that are set."""
        return {key: value for key, value in self if key in _GROUP_KEYS and value is not None}


if TYPE_CHECKING:

    class _Keys(ConstraintKeys):
        groups: tuple[Group, ...] = ()
        bounds: tuple[Bound, ...] = ()

else:
    _Keys = create_model(
        "_Keys",
        __base__=ConstraintKeys,
        **_joined(
            kind.fields | ({"groups": (tuple[Group, ...], ())} if kind.group_fields else {})
            for kind in KINDS
        ),
    )


class Constraints(_Keys):
    """Hard rules that every portfolio must keep."""

    def rules(self, universe: Universe) -> tuple[Rule, ...]:
        """The groups' and then the bounds' come last, in their order."""

        def place(rule: Rule) -> tuple[bool, bool, int]:
            entry = int(rule.path[1]) if rule.in_list else 0
            return rule.in_list, rule.path[:1] == ("bounds",), entry

        found = (rule for kind in KINDS for rule in kind.given(universe, self))
        return tuple(sorted(found, key=place))

    def by_kind(self, universe: Universe) -> dict[type[Rule], list[Rule]]:
        rules = self.rules(universe)
        return {kind: [rule for rule in rules if type(rule) is kind] for kind in KINDS}

    def restrictions(self, universe: Universe) -> Restrictions:
        return restrictions_of(universe, self.rules(universe))

    def only(self, wanted: Callable[[type[Rule]], bool]) -> Self:
        """Without the keys of the other kinds."""
        kinds = [kind for kind in KINDS if wanted(kind)]
        keys, of_groups = _joined(k.fields for k in kinds), _joined(k.group_fields for k in kinds)
        groups = [
            {key: getattr(group, key) for key in GroupKeys.model_fields} | limits
            for group in self.groups
            if (limits := {key: v for key, v in group.limits.items() if key in of_groups})
        ]
        return self.from_dict({key: getattr(self, key) for key in keys} | {"groups": groups})

    def with_value(self, rule: Rule, value: float) -> Self:
        written = place = self.to_dict()
        for step in rule.path[:-1]:
            place = place[step]  # type: ignore[index]
        place[str(rule.path[-1])] = value
        return self.from_dict(written)

    def carried_to(self, universe: Universe, renamed: Mapping[str, str] | None = None) -> Self:
        """Without the rules on positions that the account no longer has."""
        changes = (kind.carried_to(universe, self, renamed or {}) for kind in KINDS)
        return self.changed(**_joined(changes))


def restrictions_of(universe: Universe, rules: Iterable[Rule]) -> Restrictions:
    allowed = Restrictions(universe)
    for rule in rules:
        rule.restrict(allowed)
    return allowed
