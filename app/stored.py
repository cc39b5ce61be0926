"""Settings dataclasses from the plain tables they are stored as. `dataclasses.asdict` is the way there."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from types import NoneType, UnionType
from typing import Any, TypeVar, cast, get_args, get_origin, get_type_hints

from core.errors import InputError

T = TypeVar("T")


def from_table(kind: type[T], table: Any, strict: bool = True) -> T:
    """Missing keys take their defaults. With `strict`, an unknown key is an error."""
    return cast(T, _value(kind, "the settings", table, strict))


def _value(kind: Any, name: str, value: Any, strict: bool) -> Any:
    origin, args = get_origin(kind), get_args(kind)
    if NoneType in args and isinstance(kind, UnionType):
        return None if value is None else _value(args[0], name, value, strict)
    if isinstance(kind, type) and is_dataclass(kind) and type(value) is dict:
        hints, names = get_type_hints(kind), {field.name for field in fields(kind) if field.init}
        # A misspelt key would otherwise leave a default in force unnoticed.
        if strict and (unknown := value.keys() - names):
            raise InputError(f"unknown setting {min(unknown)!r}")
        return kind(**{k: _value(hints[k], k, v, strict) for k, v in value.items() if k in names})
    if origin in (Mapping, dict) and type(value) is dict:
        return {key: _value(args[1], key, item, strict) for key, item in value.items()}
    if origin is tuple and type(value) in (list, tuple):
        kinds = args[:1] * len(value) if args[-1] is ... else args
        if len(kinds) == len(value):
            return tuple(_value(k, name, item, strict) for k, item in zip(kinds, value, strict=True))
    if type(value) is kind or (kind is float and type(value) is int):
        return kind(value)
    raise InputError(f"{name} is missing" if value is None else f"{name} cannot be {value!r}")
