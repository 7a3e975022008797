"""Turns our pydantic models into JSON Schema.

Pydantic's own generator describes values after conversion: 7.0, where the user must write 7s.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, SecretStr
from pydantic.fields import FieldInfo

from consenso.base.problems import Mistake
from consenso.engineering.schemas.scalars import (
    BY_PARSER,
    BY_TYPE,
    ID,
    METRES,
    TEXT,
    Schema,
    as_written,
)

_BOUNDS = {
    "gt": ("exclusiveMinimum", "More than"),
    "ge": ("minimum", "At least"),
    "le": ("maximum", "At most"),
}
_MIN_LENGTH = {"array": "minItems", "object": "minProperties", "string": "minLength"}


class Generator:
    def __init__(
        self,
        descriptions: Mapping[str, Mapping[str, str]],
        narrowed: Mapping[tuple[type[BaseModel], str], Any],
    ) -> None:
        """`narrowed` has the true types of fields that their loader checks by itself."""
        self.definitions: dict[str, Schema] = {}
        self._descriptions = descriptions
        self._narrowed = narrowed

    def block(self, model: type[BaseModel]) -> Schema:
        fields = {field.alias or name: field for name, field in model.model_fields.items()}
        required = [key for key, field in fields.items() if field.is_required()]
        return {
            "type": ["object"] if required else ["object", "null"],
            "properties": {key: self._property(model, key, one) for key, one in fields.items()},
            **({"required": required} if required else {}),
            "additionalProperties": False,
        }

    def _property(self, model: type[BaseModel], key: str, field: FieldInfo) -> Schema:
        type_, notes = _unwrap(self._narrowed.get((model, key), field.annotation), field.metadata)
        schema, parser = self._value(type_, notes), _parser(notes)
        own = (self._descriptions.get(one.__name__, {}).get(key) for one in model.__mro__)
        text = next(filter(None, own), field.description)
        sentences = [text.removesuffix(".")] if text else []
        # A pattern cannot hold a time within limits, so they are at least shown.
        if schema.get("type") == ["string"]:
            sentences += [
                f"{_BOUNDS[name][1]} {as_written(v, parser)}" for name, v in _bounds(notes)
            ]
        if sentences:
            schema = {"description": f"{'. '.join(sentences)}.", **schema}
        default = None if field.is_required() or field.default_factory else field.default
        if default not in (None, "", [], {}) and not isinstance(default, BaseModel):
            schema = schema | {"default": as_written(default, parser)}
        return schema

    def _value(self, annotation: Any, outer_notes: Sequence[Any] = ()) -> Schema:
        type_, notes = _unwrap(annotation, outer_notes)
        schema = dict(BY_PARSER.get(_parser(notes)) or self._shape(type_))
        types = schema.get("type", [])
        if "number" in types or "integer" in types:
            schema |= {_BOUNDS[name][0]: limit for name, limit in _bounds(notes)}
        for length in _constraints(notes, "min_length"):
            schema |= {_MIN_LENGTH[one]: length for one in types if one in _MIN_LENGTH}
        return any_of([schema, *self._shorthands(type_, notes)])

    def _shape(self, type_: Any) -> Schema:
        origin, arguments = get_origin(type_), get_args(type_)
        if origin in (Union, UnionType):
            return any_of(map(self._value, arguments))
        if type_ == list[tuple[str, float]]:
            length = METRES | {"exclusiveMinimum": 0}
            sections = {"type": ["object"], "additionalProperties": length, "minProperties": 1}
            return any_of([{"type": ["array"], "items": sections, "minItems": 1}, sections])
        if origin is list:
            return {"type": ["array"], "items": self._value(arguments[0])}
        if origin is dict:
            return self._mapping(*arguments)
        if type_ in BY_TYPE:
            return BY_TYPE[type_]
        if type_ in (Path, SecretStr):
            return TEXT
        if isinstance(type_, type) and issubclass(type_, Enum):
            return {"enum": [word.value for word in type_]}
        if isinstance(type_, type) and issubclass(type_, BaseModel):
            name = type_.__name__.removesuffix("Entry")
            if name not in self.definitions:
                self.definitions[name] = self.block(type_)
            return {"$ref": f"#/definitions/{name}"}
        raise TypeError(f"{type_} has no schema: add it to consenso.engineering.schemas.scalars")

    def _mapping(self, key_type: Any, value_type: Any) -> Schema:
        keys, values = self._value(key_type), self._value(value_type)
        if "enum" in keys:
            properties = dict.fromkeys(keys["enum"], values)
            return {"type": ["object"], "properties": properties, "additionalProperties": False}
        names = {} if keys == TEXT else {"propertyNames": keys}
        return {"type": ["object"], **names, "additionalProperties": values}

    def _shorthands(self, type_: Any, notes: Sequence[Any]) -> Iterable[Schema]:
        """Other ways to write a list or a mapping, found by trying them on its validators."""
        origin = get_origin(type_)

        def takes(sample: Any) -> bool:
            try:
                return any(type(convert(sample)) is origin for convert in _converters(notes))
            except Mistake:
                return False

        if origin is list and takes("a"):
            is_split = any(len(convert("a,b")) == 2 for convert in _converters(notes))
            item = self._value(get_args(type_)[0])
            yield any_of([item, {"type": ["string"], "pattern": ","}]) if is_split else item
        if origin is dict and takes(["a"]) and self._may_be_empty(get_args(type_)[1]):
            yield {"type": ["array", "null"], "items": ID}
        elif origin is dict and takes("a=b"):
            pair = {"type": ["string"], "pattern": "="}
            yield any_of([{"type": ["array"], "items": pair}, pair])
        elif origin is dict and takes(""):
            yield {"type": ["null"]}

    @staticmethod
    def _may_be_empty(model: type[BaseModel]) -> bool:
        return not any(field.is_required() for field in model.model_fields.values())


def any_of(schemas: Iterable[Schema]) -> Schema:
    choices: list[Schema] = []
    for schema in schemas:
        choices += [one for one in schema.get("anyOf", [schema]) if one not in choices]
    return choices[0] if len(choices) == 1 else {"anyOf": choices}


def _unwrap(annotation: Any, notes: Sequence[Any]) -> tuple[Any, list[Any]]:
    """The bare type, and its validators and constraints. None only ever means left out."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        own = (one.metadata if isinstance(one, FieldInfo) else [one] for one in arguments[1:])
        return _unwrap(arguments[0], [*(note for some in own for note in some), *notes])
    if origin in (Union, UnionType) and NoneType in arguments:
        (given,) = (one for one in arguments if one is not NoneType)
        return _unwrap(given, notes)
    return annotation, list(notes)


def _converters(notes: Sequence[Any]) -> list[Any]:
    return [note.func for note in notes if isinstance(note, BeforeValidator)]


def _parser(notes: Sequence[Any]) -> Any:
    return next((one for one in _converters(notes) if one in BY_PARSER), None)


def _constraints(notes: Sequence[Any], name: str) -> list[Any]:
    return [getattr(note, name) for note in notes if hasattr(note, name)]


def _bounds(notes: Sequence[Any]) -> list[tuple[str, float]]:
    return [(name, limit) for name in _BOUNDS for limit in _constraints(notes, name)]
