"""Checks on a scenario's fields, which may come straight from a user's JSON."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from enum import StrEnum
from typing import Any, TypeVar

import numpy as np

from solver.errors import InputError

Choice = TypeVar("Choice", bound=StrEnum)

_LARGEST = 1e100  # leaves room to square and sum


def require_number(value: Any, name: str, *, above: float | None = None) -> None:
    is_number = isinstance(value, int | float | np.integer) and not isinstance(value, bool)
    if not is_number or not abs(value) < _LARGEST:
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    if above is not None and value <= above:
        raise InputError(f"{name} must be above {above:g}, not {value}.")


def require_not_negative(value: float, name: str) -> None:
    require_number(value, name)
    if value < 0:
        raise InputError(f"{name} must be 0 or more, not {value}.")


def require_name(node: object) -> None:
    if not isinstance(node, str):
        raise InputError(f"A node's name must be text, not {node!r}.", remedy="Put it in quotes.")


def as_tuple(values: Any, name: str) -> tuple[Any, ...]:
    if isinstance(values, str | Mapping) or not hasattr(values, "__iter__"):
        raise InputError(f"{name} must be a list, not {values!r}.")
    return tuple(values)


def as_choice(choices: type[Choice], value: Any, name: str) -> Choice:
    if value not in list(choices):
        raise InputError(
            f"There is no {name} {value!r}.", remedy=f"Use one of {', '.join(choices)}."
        )
    return choices(value)


def as_arguments(cls: type, data: object, name: str) -> dict[str, Any]:
    """A JSON object, once its keys are known to suit the dataclass."""
    if not isinstance(data, Mapping):
        raise InputError(f"{name} must be a JSON object, not {data!r}.")
    known = [field.name for field in fields(cls)]
    for key in data:
        if key not in known:
            raise InputError(f"{name} has no setting {key!r}.", remedy=f"Use {', '.join(known)}.")
    for field in fields(cls):
        if field.name not in data and field.default is field.default_factory is MISSING:
            raise InputError(f"{name} needs its {field.name!r}.")
    return dict(data)
