"""A problem's constraints as the rules read them. `model/` adds the keys that each kind brings."""

from typing import TYPE_CHECKING, Any

from fuzzyport_core._record import Flag, Record


class GroupKeys(Record):
    column: str
    value: str | bool | int | float
    #: Its `min` and `max` count what funds hold.
    inside_funds: Flag | None = None

    if TYPE_CHECKING:

        def __getattr__(self, key: str) -> Any: ...


class ConstraintKeys(Record):
    if TYPE_CHECKING:
        groups: tuple[GroupKeys, ...] = ()

        def __getattr__(self, key: str) -> Any: ...
