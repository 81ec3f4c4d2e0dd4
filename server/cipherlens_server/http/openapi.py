"""The OpenAPI spec, from the schemas that also check the requests."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema

from cipherlens.formats.exports.catalogue import FORMATS

from .. import VERSION
from ..option_schema import JSON_OPTIONS, OptionsSchema
from ..settings import Settings
from . import schemas
from .problems import PROBLEM
from .replies import NDJSON

Json = dict[str, Any]
_MODELS = (OptionsSchema, schemas.Result, schemas.ProgressLine, schemas.Languages, schemas.Health, schemas.Problem)
_FILE = {"type": "string", "format": "binary"}
_POST_ERRORS = {
    "400": "The request is malformed or cut off.",
    "401": "The server has a token, and the request lacks it.",
    "408": "The upload stalled.",
    "413": "The request is over a limit, which the problem names.",
    "414": "The address is too long.",
    "422": "An option or the input cannot be used.",
    "503": "The server is busy. Try again after Retry-After seconds.",
}
_WORKER_ERRORS = {"500": "The worker failed or died.", "504": "There was no reading by the deadline."}
_PHOTOS = "Send one image part for each page, in reading order; or one file as the body, with options in the query."


class _Plain(GenerateJsonSchema):
    """An absent field is left out and never null, so null is no default."""

    def default_schema(self, schema: Any) -> JsonSchemaValue:
        return {name: value for name, value in super().default_schema(schema).items() if value is not None}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def build_spec(settings: Settings) -> Json:
    components = models_json_schema(
        [(model, "validation") for model in _MODELS],
        ref_template="#/components/schemas/{model}",
        schema_generator=_Plain,
    )[1]["$defs"]
    posts = _posts(components["Options"]["properties"], settings)
    security: Json = {"security": [{"token": []}]} if settings.token else {}
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "Cipherlens",
            "version": VERSION,
            "description": "Reads enciphered manuscripts from photos. The server keeps nothing between requests.",
        },
        "paths": {path: {"post": operation | security} for path, operation in posts.items()}
        | {path: {"get": operation} for path, operation in _gets().items()},
        "components": {"schemas": components, "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}},
    }


def _posts(options: Json, settings: Settings) -> Json:
    as_text = options | {
        name: {"type": "string", "description": options[name]["description"]} for name in (*JSON_OPTIONS, "key")
    }
    pages = {"type": "array", "items": _FILE, "minItems": 1, "maxItems": settings.limits.pages}
    photos = {"multipart/form-data": _object({"image": pages}, as_text), "application/octet-stream": _FILE}
    text = {
        "application/json": _object({"ciphertext": {"type": "string", "examples": ["01 07 12 | 33 07"]}}, options),
        "multipart/form-data": _object({"file": _FILE}, as_text),
        "text/plain": {"type": "string"},
    }
    about_text = "Symbols are separated by white space, ; or , or else each character is one. A lone | is a word gap."
    return {
        "/v1/decipher": _solving("decipher", "Read photos of one cipher", _PHOTOS, photos, as_text),
        "/v1/decipher/text": _solving("decipher_text", "Read a transcription", about_text, text, as_text),
        "/v1/transcribe": _solving("transcribe", "Find the glyphs and their clusters", _PHOTOS, photos, as_text),
        "/v1/pages": _page_image(),
        "/v1/export/{format}": _export(),
    }


def _solving(name: str, summary: str, description: str, bodies: Json, options: Json) -> Json:
    success = {
        "description": f"The result. With Accept: {NDJSON}, a ProgressLine for each step, and last the Result "
        "with the type 'result', or a Problem with the type 'error'.",
        "content": _content({"application/json": _reference("Result"), NDJSON: {"type": "string"}}),
    }
    return {
        "operationId": name,
        "summary": summary,
        "description": description,
        "parameters": _query(options),
        "requestBody": {"required": True, "content": _content(bodies)},
        "responses": {"200": success} | _errors(_POST_ERRORS | _WORKER_ERRORS),
    }


def _page_image() -> Json:
    headers = {
        name: {"description": text, "schema": {"type": "integer"}} for name, text in schemas.PAGE_HEADERS.items()
    }
    success = {"description": "The page, upright.", "headers": headers, "content": _content({"image/jpeg": _FILE})}
    bodies = {"multipart/form-data": _object({"image": _FILE}, {}), "application/octet-stream": _FILE}
    return {
        "operationId": "page_image",
        "summary": "Show one page of a file as a JPEG",
        "description": "Takes any file that /v1/decipher takes. A result's coordinates lie straight on the JPEG.",
        "parameters": _query(schemas.PageQuery.model_json_schema(schema_generator=_Plain)["properties"]),
        "requestBody": {"required": True, "content": _content(bodies)},
        "responses": {"200": success} | _errors(_POST_ERRORS | _WORKER_ERRORS),
    }


def _export() -> Json:
    format = {"name": "format", "in": "path", "required": True, "schema": {"type": "string", "enum": list(FORMATS)}}
    files = dict.fromkeys(("text/plain", "text/csv", "application/xml", "application/zip"), _FILE)
    success = {"description": "The file. PAGE and ALTO of several pages come as a zip.", "content": _content(files)}
    return {
        "operationId": "export",
        "summary": "Write a result in another tool's format",
        "parameters": [format, *_query(schemas.ExportQuery.model_json_schema(schema_generator=_Plain)["properties"])],
        "requestBody": {"required": True, "content": _content({"application/json": _reference("Result")})},
        "responses": {"200": success} | _errors(_POST_ERRORS | {"404": "The address names no format."}),
    }


def _gets() -> Json:
    def get(name: str, summary: str, media_type: str, schema: Json) -> Json:
        success = {"description": f"{summary}.", "content": _content({media_type: schema})}
        return {"operationId": name, "summary": summary, "responses": {"200": success}}

    return {
        "/v1/languages": get("languages", "The languages on offer", "application/json", _reference("Languages")),
        "/v1/health": get("health", "Readiness, versions and limits", "application/json", _reference("Health")),
        "/v1/sample": get("sample", "A photo of an English cipher, to try", "image/jpeg", _FILE),
    }


def _reference(name: str) -> Json:
    return {"$ref": f"#/components/schemas/{name}"}


def _object(required: Json, optional: Json) -> Json:
    return {"type": "object", "properties": required | optional, "required": [*required], "additionalProperties": False}


def _content(by_media_type: Json) -> Json:
    return {media_type: {"schema": schema} for media_type, schema in by_media_type.items()}


def _query(properties: Json) -> list[Json]:
    return [
        {"name": name, "in": "query", "description": schema.get("description", ""), "schema": schema}
        for name, schema in properties.items()
    ]


def _errors(descriptions: dict[str, str]) -> Json:
    content = _content({PROBLEM: _reference("Problem")})
    return {status: {"description": descriptions[status], "content": content} for status in sorted(descriptions)}
