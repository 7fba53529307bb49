"""Describes msgspec's structs in the OpenAPI document, so that it cannot differ from the code."""

from functools import reduce
from operator import or_
from typing import Any

import msgspec

from rescheduling.traffic.decision import KINDS
from rescheduling.traffic.reading import CallName

_REFERENCE = "#/components/schemas/{name}"

_components: dict[str, Any] = {}


def described(shape: Any, *, request: bool = False) -> dict[str, Any]:
    """A schema for `extend_schema`. The structs that it refers to are added by `add_structs`."""
    (schema, _), components = msgspec.json.schema_components(
        [shape, CallName], ref_template=_REFERENCE
    )
    if request:
        for kind in KINDS.values():
            for name in kind.settled if kind.__name__ in components else ():
                del components[kind.__name__]["properties"][name]
        components = _with_names(components)
    _components.update(components if request else components | _components)
    return dict(schema)


def any_decision() -> dict[str, Any]:
    return described(reduce(or_, KINDS.values()), request=True)


def _with_names(schema: Any) -> Any:
    """Show that a request may give a call by its names, and a time by the clock."""
    if isinstance(schema, list):
        return [_with_names(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    if schema.get("title") == "call":
        return {"oneOf": [schema, {"$ref": _REFERENCE.format(name="CallName")}]}
    if schema.get("title") == "time":
        return {"oneOf": [schema, {"type": "string", "examples": ["08:40", "25:10:30"]}]}
    return {name: _with_names(value) for name, value in schema.items()}


def add_structs(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """A postprocessing hook for drf-spectacular."""
    schemas = result.setdefault("components", {}).setdefault("schemas", {})
    schemas.update(_components | schemas)
    return result
