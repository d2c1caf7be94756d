"""The OpenAPI schema of an answer, worked out from the TypedDict that the answer is built as."""

import inspect
from dataclasses import dataclass
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Any, ClassVar, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

from drf_spectacular.extensions import OpenApiSerializerExtension
from drf_spectacular.plumbing import ComponentRegistry, ResolvedComponent
from rest_framework import serializers

Schema = dict[str, Any]
_PLAIN_TYPES = {str: "string", int: "integer", bool: "boolean", float: "number"}


@dataclass(frozen=True)
class Choice:
    """In `Annotated`, the values that a text can have. A plain text there describes the field."""

    name: str
    values: type[Enum]


@dataclass(frozen=True)
class Keyword:
    """In `Annotated`, an OpenAPI keyword such as "format"."""

    name: str
    value: str


class ShapeSerializer(serializers.Serializer):
    # Stands for `shape` wherever the schema wants a serializer. It serializes nothing.
    shape: ClassVar[type]


class ViewSerializer(serializers.Serializer):
    # Stands for any one of `shapes`, which `view_type` tells apart, as it is sent: with the server's time.
    shapes: ClassVar[tuple[type, ...]]


class ShapeExtension(OpenApiSerializerExtension):  # type: ignore[no-untyped-call]
    target_class = ShapeSerializer
    match_subclasses = True

    def get_name(self, auto_schema: Any, direction: Any) -> str:
        return str(self.target.shape.__name__)

    def get_identity(self, auto_schema: Any, direction: Any) -> Any:
        return self.target.shape

    def map_serializer(self, auto_schema: Any, direction: Any) -> Schema:
        return _Describer(auto_schema.registry).fields_of(self.target.shape)


class ViewExtension(OpenApiSerializerExtension):  # type: ignore[no-untyped-call]
    target_class = ViewSerializer
    match_subclasses = True

    def map_serializer(self, auto_schema: Any, direction: Any) -> Schema:
        describer, by_type = _Describer(auto_schema.registry), {}
        for shape in self.target.shapes:
            schema = describer.fields_of(shape)
            schema["properties"]["server_time"] = {"type": "string", "format": "date-time"}
            schema["required"].append("server_time")
            [view_type] = schema["properties"]["view_type"]["enum"]
            by_type[view_type] = describer.component(shape.__name__, shape, schema)["$ref"]
        return {
            "oneOf": [{"$ref": reference} for reference in by_type.values()],
            "discriminator": {"propertyName": "view_type", "mapping": by_type},
        }


@dataclass(frozen=True)
class _Describer:
    registry: ComponentRegistry

    def fields_of(self, shape: Any) -> Schema:
        properties, required = {}, []
        for name, hint in get_type_hints(shape, include_extras=True).items():
            if name in shape.__required_keys__:
                required.append(name)
            else:
                [hint] = get_args(hint)  # from NotRequired
            properties[name] = self.describe(hint)
        schema: Schema = {"type": "object", "properties": properties, "required": required}
        if shape.__doc__:
            schema["description"] = inspect.cleandoc(shape.__doc__)
        return schema

    def describe(self, hint: Any) -> Schema:
        origin, arguments = get_origin(hint), get_args(hint)
        if origin is Annotated:
            return self._annotated(*arguments)
        if origin in (Union, UnionType) and len(arguments) == 2 and arguments[1] is NoneType:
            return _extended(self.describe(arguments[0]), {"nullable": True})
        if origin is Literal:
            return {"type": "string", "enum": list(arguments)}
        if origin is list:
            return {"type": "array", "items": self.describe(arguments[0])}
        if origin is dict and arguments[1] is Any:
            return {"type": "object", "additionalProperties": {}}
        if origin is dict:
            return {"type": "object", "additionalProperties": self.describe(arguments[1])}
        if is_typeddict(hint):
            return self.component(hint.__name__, hint, self.fields_of(hint))
        if hint in _PLAIN_TYPES:
            return {"type": _PLAIN_TYPES[hint]}
        raise TypeError(f"The schema cannot describe {hint}. Use a plain type, a list, a TypedDict or one `| None`.")

    def component(self, name: str, source: object, schema: Schema) -> Schema:
        component = ResolvedComponent(name, ResolvedComponent.SCHEMA, schema, source)  # type: ignore[no-untyped-call]
        self.registry.register_on_missing(component)
        return {"$ref": component.ref["$ref"]}

    def _annotated(self, hint: Any, *notes: Choice | Keyword | str) -> Schema:
        schema = self.describe(hint)
        for note in notes:
            if isinstance(note, Choice):
                values = [member.value for member in note.values]
                schema = self.component(note.name, note.values, {"type": "string", "enum": values})
            elif isinstance(note, str):
                schema = _extended(schema, {"description": note})
            else:
                schema = _extended(schema, {note.name: note.value})
        return schema


def _extended(schema: Schema, keywords: Schema) -> Schema:
    """OpenAPI 3.0 ignores whatever stands beside a reference."""
    if "$ref" in schema:
        return {"allOf": [schema], **keywords}
    return {**schema, **keywords}
