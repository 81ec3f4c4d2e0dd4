"""The spec, and a page that shows it with no script."""

import json
from typing import Any

from flask import Blueprint, Response, render_template

from ..settings import Settings
from .openapi import build_spec


def docs_routes(settings: Settings) -> Blueprint:
    routes, spec = Blueprint("docs", __name__), build_spec(settings)

    @routes.get("/openapi.json")
    def openapi() -> dict[str, Any]:
        return spec

    @routes.get("/docs")
    def page() -> Response:
        response = Response(render_template("docs.html", spec=spec, kind=_kind))
        response.headers["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
        return response

    return routes


def _kind(schema: dict[str, Any]) -> str:
    """A schema in a few words."""
    if "$ref" in schema:
        return schema["$ref"].rpartition("/")[2]
    if "anyOf" in schema:
        return " or ".join(_kind(choice) for choice in schema["anyOf"] if choice.get("type") != "null")
    if choices := schema.get("enum") or ([schema["const"]] if "const" in schema else None):
        return " | ".join(json.dumps(choice).strip('"') for choice in choices)
    if "prefixItems" in schema:
        return f"[{', '.join(map(_kind, schema['prefixItems']))}]"
    if "items" in schema:
        return f"list of {_kind(schema['items'])}"
    if "required" in schema:
        return ", ".join(f"{name}: {_kind(schema['properties'][name])}" for name in schema["required"]) + ", Options"
    if "minimum" in schema and "maximum" in schema:
        return f"{schema['type']}, {schema['minimum']:.0f} to {schema['maximum']:.0f}"
    return "file" if schema.get("format") == "binary" else schema.get("type", "any")
