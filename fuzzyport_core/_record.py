"""The base of everything that users write in JSON: frozen, strict, and clear when it refuses."""

import json
from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from fuzzyport_core._text import unknown
from fuzzyport_core.errors import InputError
from fuzzyport_core.notes import Note, as_note, refusals

# Strict, so that true is not taken for 1, nor "0.1" for a number.
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Count = Annotated[int, Field(strict=True, ge=1)]
Flag = Annotated[bool, Field(strict=True)]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        given = cls._arrange(given)
        for key in given:
            if key not in cls.model_fields:
                raise ValueError(unknown("key", key, cls.model_fields))
        return given

    @classmethod
    def _arrange(cls, given: Mapping[str, Any]) -> Mapping[str, Any]:
        """Turn the written form into fields, where the two differ."""
        return given

    @classmethod
    def from_dict(cls, given: Mapping[str, Any]) -> Self:
        """The value with the keys in `given`, as a file has them. Bad ones raise `InputError`.

        >>> Problem.from_dict({"goals": [{"criterion": "return", "weight": 2}]}).goals[0].weight
        2.0
        """
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            raise InputError(_explain(error)) from None

    def to_dict(self) -> dict[str, Any]:
        """Plain values that JSON can hold, and that `from_dict` reads back.

        >>> problem.to_dict()["constraints"]["max_weight"]
        0.2
        """
        return self.model_dump(mode="json", exclude_none=True)

    def changed(self, **changes: Any) -> Self:
        """A validated copy in which each field named in `changes` is replaced whole.

        >>> problem.changed(constraints={"max_weight": 0.1}).constraints.max_weight
        0.1
        """
        return self.from_dict({**dict(self), **changes})


def _explain(error: ValidationError) -> Note:
    first = error.errors()[0]
    place = " ".join(str(part + 1 if isinstance(part, int) else part) for part in first["loc"])
    message: object
    if first["type"] == "value_error":
        message = first["ctx"]["error"]
    elif first["type"].startswith(("greater_than", "less_than")):
        [(end, bound)] = first["ctx"].items()
        message = refusals.out_of_range(end, bound, f"{first['input']!r:.60}")
    elif first["type"] == "string_too_long":
        message = f"This is too long. Use at most {first['ctx']['max_length']} characters."
    elif first["type"] == "missing":
        message = "This is required. Add it."
    elif first["type"] == "literal_error":
        choices = first["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        message = unknown("value", first["input"], choices)
    elif first["type"] == "model_type":
        message = "Write this as an object, in braces."
    elif first["type"].startswith("date_"):
        message = f"Write the date as YYYY-MM-DD, not as {first['input']!r:.60}."
    elif first["type"] == "tuple_type":
        message = "Write this as a list, in square brackets."
    else:
        message = f"{first['msg'].replace('Input', 'The value')}, not {first['input']!r:.60}."
    return refusals.invalid_field(place, as_note(message))


def parse_json(content: bytes | str, what: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(pairs)
        if len(result) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{what} gives the key '{key}' twice. Keep one.")
        return result

    try:
        return json.loads(content, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{what} is not valid JSON at {place}: {error.msg}. Correct it.") from None
    except (ValueError, RecursionError):
        raise InputError(f"{what} is not JSON text. Save it as UTF-8.") from None
