"""Describes msgspec's structs in the OpenAPI document, so that it cannot differ from the code."""

from collections.abc import Callable, Sequence
from functools import reduce
from operator import or_
from typing import Any, TypeVar

import msgspec
from drf_spectacular.utils import OpenApiParameter, extend_schema

from rescheduling.railway.text import Text
from rescheduling.traffic.decision import KINDS
from rescheduling.traffic.foresight import Foresight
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
    kinds = (kind for kind in KINDS.values() if not issubclass(kind, Foresight))
    return described(reduce(or_, kinds), request=True)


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


DATE = OpenApiParameter("date", str, "path", description="YYYY-MM-DD, or `today`.")
AT = OpenApiParameter("at", str, description="Look back to this time: seconds, or HH:MM.")


class Refused(msgspec.Struct):
    """Nothing was stored."""

    detail: str
    reason: Text


REFUSED = described(Refused)
_FILE = {"type": "string", "format": "binary"}
UPLOAD = {
    "multipart/form-data": {"type": "object", "properties": {"file": _FILE}, "required": ["file"]}
}


_Method = TypeVar("_Method", bound=Callable[..., Any])


def operation(
    name: str,
    tag: str,
    answer: Any,
    *,
    request: Any = None,
    parameters: Sequence[OpenApiParameter] = (),
    status: int = 200,
    of_a_day: bool = True,
) -> Callable[[_Method], _Method]:
    """Describes a method of a view by the structs that it takes and gives."""
    return extend_schema(
        operation_id=name,
        tags=[tag],
        parameters=[*[DATE] * of_a_day, *parameters],
        request=request and {"application/json": described(request)},
        responses={status: described(answer), 400: REFUSED, 422: REFUSED},
    )
