"""Pydantic's generator of JSON Schema, taught to describe what the user writes.

Left alone it describes a value after conversion: 7.0, where the user must write `7s`. Each
method here replaces its answer for one kind of value. It still walks the models, finds the
required keys and names the definitions.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from pydantic import BaseModel, TypeAdapter
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode
from pydantic_core import core_schema as core

from consenso.base.files.values import parse_seconds
from consenso.base.problems import Mistake
from consenso.engineering.schemas import scalars
from consenso.engineering.schemas.scalars import Schema, as_written

_BOUND_KEYWORDS = {"gt": "exclusiveMinimum", "ge": "minimum", "le": "maximum"}
_BOUND_WORDS = {"exclusiveMinimum": "More than", "minimum": "At least", "maximum": "At most"}


class EditorSchemaGenerator(GenerateJsonSchema):
    def __init__(
        self,
        descriptions: Mapping[str, Mapping[str, str]],
        narrowed: Mapping[tuple[type[BaseModel], str], Any],
    ) -> None:
        """`narrowed` has the true types of fields that their loader checks by itself."""
        super().__init__(ref_template="#/definitions/{model}")
        self._descriptions, self._narrowed = descriptions, narrowed

    def generate(self, schema: core.CoreSchema, mode: JsonSchemaMode = "validation") -> Schema:
        whole = super().generate(schema, mode)
        # An enum's name and docstring are written for programmers, so editors must not show them.
        whole["$defs"] = {
            name: {"enum": definition["enum"]} if "enum" in definition else definition
            for name, definition in whole["$defs"].items()
        }
        return whole

    def generate_inner(self, schema: Any) -> Schema:
        found = super().generate_inner(schema)
        if "format" in found:
            # Pydantic makes a string of a path or a secret, but a password may be all digits.
            return dict(scalars.TEXT)
        # A bound that follows a validator is left under pydantic's own name for it.
        return {_BOUND_KEYWORDS.get(keyword, keyword): value for keyword, value in found.items()}

    def str_schema(self, schema: core.StringSchema) -> Schema:
        return super().str_schema(schema) | scalars.TEXT

    def int_schema(self, schema: core.IntSchema) -> Schema:
        return super().int_schema(schema) | scalars.WHOLE_NUMBER

    def float_schema(self, schema: core.FloatSchema) -> Schema:
        return super().float_schema(schema) | scalars.NUMBER

    def nullable_schema(self, schema: core.NullableSchema) -> Schema:
        """In our models None only ever means that the key was left out."""
        return self.generate_inner(schema["schema"])

    def dict_schema(self, schema: core.DictSchema) -> Schema:
        keys = self.resolve_ref_schema(self.generate_inner(schema["keys_schema"]))
        values = self.generate_inner(schema["values_schema"])
        mapping: Schema = {"type": "object", "additionalProperties": values}
        if "enum" in keys:
            # As properties, so that an editor offers them.
            mapping["properties"] = dict.fromkeys(keys["enum"], values)
            mapping["additionalProperties"] = False
        elif keys != scalars.TEXT:
            mapping["propertyNames"] = keys
        self.update_with_validations(mapping, schema, self.ValidationsMapping.object)
        return mapping

    def function_plain_schema(self, schema: core.PlainValidatorFunctionSchema) -> Schema:
        convert = schema["function"]["function"]
        if found := scalars.BY_PARSER.get(convert) or super().function_plain_schema(schema):
            return dict(found)
        raise TypeError(f"give the PlainValidator of {convert} a json_schema_input_type")

    def function_before_schema(self, schema: core.BeforeValidatorFunctionSchema) -> Schema:
        convert = schema["function"]["function"]
        if convert in scalars.BY_PARSER:
            return dict(scalars.BY_PARSER[convert])
        full = super().function_before_schema(schema)
        if schema["schema"]["type"] not in ("list", "dict"):
            return full
        return any_of(full, *self._shorthands(full, convert))

    def _shorthands(self, full: Schema, convert: Callable[..., Any]) -> Iterator[Schema]:
        """Shorter ways to write a list or a mapping, found by trying samples on its validator."""

        def gives(sample: Any) -> Any:
            try:
                return convert(sample)
            except Mistake:
                return None

        if full["type"] == "array":
            if gives("a") == ["a"]:
                yield full["items"]
            if gives("a,b") == ["a", "b"]:
                yield {"type": "string", "pattern": ","}
        elif gives("a=b") == {"a": "b"}:
            pair = {"type": "string", "pattern": "="}
            yield from ({"type": "array", "items": pair}, pair)
        elif gives("") == {}:
            yield {"type": "null"}
            entry = self.resolve_ref_schema(full["additionalProperties"])
            if isinstance(gives(["a"]), dict) and "required" not in entry:
                yield {"type": "array", "items": scalars.ID}

    def default_schema(self, schema: core.WithDefaultSchema) -> Schema:
        found, default = self.generate_inner(schema["schema"]), schema.get("default")
        if default in (None, "", [], {}) or isinstance(default, BaseModel):
            return found
        return found | {"default": as_written(default, _parser_of(schema))}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_schema(self, schema: core.ModelSchema) -> Schema:
        model, generated = schema["cls"], super().model_schema(schema)
        required = generated.get("required")
        return {
            "type": "object" if required else ["object", "null"],
            "properties": {
                key: self._described(model, key, value)
                for key, value in generated["properties"].items()
            },
            **({"required": required} if required else {}),
            "additionalProperties": False,
        }

    def _described(self, model: type[BaseModel], key: str, generated: Schema) -> Schema:
        value = dict(generated)
        inherited = (self._descriptions.get(base.__name__, {}).get(key) for base in model.__mro__)
        sentences = [next(filter(None, inherited), value.pop("description", ""))]
        if narrowed := self._narrowed.get((model, key)):
            value = self.generate_inner(TypeAdapter(narrowed).core_schema)
        # A pattern cannot hold a time within bounds, so they are shown in words.
        if value.get("pattern") == scalars.BY_PARSER[parse_seconds]["pattern"]:
            sentences += [
                f"{words} {as_written(value.pop(keyword), parse_seconds)}"
                for keyword, words in _BOUND_WORDS.items()
                if keyword in value
            ]
        text = " ".join(f"{sentence.removesuffix('.')}." for sentence in sentences if sentence)
        return ({"description": text} if text else {}) | value

    def sort(self, value: Schema, parent_key: str | None = None) -> Schema:
        """Leaves the keywords as they are, with each description first."""
        return value


def any_of(*schemas: Schema) -> Schema:
    choices = [choice for schema in schemas for choice in schema.get("anyOf", [schema])]
    return choices[0] if len(choices) == 1 else {"anyOf": choices}


def _parser_of(schema: Any) -> Any:
    """The function that reads the value's text, however deep among its validators it is."""
    while schema:
        if (convert := schema.get("function", {}).get("function")) in scalars.BY_PARSER:
            return convert
        schema = schema.get("schema")
    return None
