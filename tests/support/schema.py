"""Holding answers against the API's schema, more strictly than a client would."""

from jsonschema import Draft202012Validator


def closed(schema):
    """OpenAPI 3.0 as JSON Schema, in which an object has no field but those that are described."""
    if isinstance(schema, list):
        return [closed(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    strict = {key: closed(part) for key, part in schema.items()}
    if strict.get("type") == "object" and "properties" in strict:
        strict["additionalProperties"] = False
    if strict.get("nullable") is True:
        return {"if": {"type": "null"}, "else": strict}
    return strict


class ViewSchema:
    def __init__(self, document):
        self.components = closed(document["components"])
        self.by_type = document["components"]["schemas"]["View"]["discriminator"]["mapping"]

    def faults(self, view):
        return self.faults_as(self.by_type[view["view_type"]], view)

    def faults_as(self, reference, answer):
        schema = {"$ref": reference, "components": self.components}
        validator = Draft202012Validator(schema, format_checker=Draft202012Validator.FORMAT_CHECKER)
        return [f"{error.json_path}: {error.message}" for error in validator.iter_errors(answer)]
