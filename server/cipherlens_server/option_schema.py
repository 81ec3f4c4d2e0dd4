"""The one schema of the options, from which come validation, the OpenAPI spec and the command's flags."""

import difflib
from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Annotated, Any, Literal, get_type_hints

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    create_model,
    field_validator,
)

from cipherlens import BadOption, Label, Limits, Options, Region, read_key
from cipherlens.formats.reading.decrypt_key import key_text
from cipherlens.formats.reading.json_input import load_json, read_exact_text
from cipherlens.options import MOST_CLUSTER_ID, MOST_WORDS_CHARACTERS, RANGES

MOST_REGIONS = 1_000
MOST_LABELS = 5_000
MOST_CORNERS = 500
MOST_CRIB_CHARACTERS = 1_000
MOST_REGION_CHARACTERS = 20_000
_DESCRIPTIONS = {
    "language": "The plaintext's language, as in la, lat, Latin or en-GB; or auto.",
    "cipher": (
        "Whether a letter has one symbol (simple) or several (homophonic), a symbol stands for several letters "
        "(polyphonic), or syllables and words have codes too (nomenclator)."
    ),
    "codes": "How glyphs or digits group into codes: one each (single), in twos or threes, or in varying numbers.",
    "method": "How the key is found. auto is the most accurate.",
    "features": "How glyphs are compared: by the Siamese network, or by cross-correlation.",
    "alphabet_size": "About how many different symbols there are. Estimated when absent.",
    "glyphs_per_row": "About how many glyphs a row holds. Estimated when absent.",
    "effort": "How long to search.",
    "seed": "The same request with the same seed gives the same answer.",
    "direction": "The direction of the writing.",
    "order": "The n-gram order of the 3-stage and 2-stage methods.",
    "covariance": "The Gaussians' covariance in the 3-stage and 2-stage methods.",
    "tokens": "In a transcription, whether a token is one symbol (separated) or a word of symbols (characters).",
    "regions": (
        'Read only here. JSON: [{"page": 0, "box": [x, y, w, h]}]. '
        'Add "kind": "clear" to mark clear writing, and "text" for your reading of it.'
    ),
    "exclude": "Do not read here. JSON, as for regions.",
    "labels": (
        'Your corrections of single glyphs. JSON: [{"page": 0, "point": [x, y], "text": "e"}]. '
        'A label may also have "polygon", "cluster_id", "delete" or "words".'
    ),
    "crib": "A phrase known to occur in the plaintext.",
    "key": "A key from an earlier result, that whole result, a key in the DECRYPT syntax, or a table.",
    "include": "Extras for the result, separated by commas: key, questions, checkpoint.",
    "checkpoint": "That of an earlier result for the same photos, which makes solving again quick.",
}
JSON_OPTIONS = ("regions", "exclude", "labels")

_Pixel = Annotated[float, Field(ge=-1e6, le=1e6)]
_Length = Annotated[float, Field(gt=0, le=1e6)]
_Page = Annotated[int, Field(ge=0, le=10**6)]


class Closed(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class RegionOption(Closed):
    page: _Page = 0
    box: tuple[_Pixel, _Pixel, _Length, _Length] = Field(description="x, y, width and height on the photo.")
    kind: Literal["cipher", "clear"] = Field("cipher", description="Clear writing is not deciphered.")
    text: str | None = Field(None, max_length=MOST_REGION_CHARACTERS, description="Your reading of clear writing.")


class LabelOption(Closed):
    page: _Page = 0
    point: tuple[_Pixel, _Pixel] | None = Field(None, description="On the glyph. Give this or polygon.")
    polygon: tuple[tuple[_Pixel, _Pixel], ...] | None = Field(
        None,
        min_length=3,
        max_length=MOST_CORNERS,
        description="The ink in here is exactly one glyph, or all the words.",
    )
    cluster_id: int | None = Field(
        None, ge=0, le=MOST_CLUSTER_ID, description="The glyph is this symbol of the key, or a new one with this ID."
    )
    delete: bool = Field(False, description="This ink is no glyph.")
    words: str | None = Field(
        None, max_length=MOST_WORDS_CHARACTERS, description="What the glyphs in the polygon say. A ? leaves some open."
    )
    text: str | None = Field(
        None, max_length=40, validate_default=True, description="What the glyph stands for; empty for a null."
    )

    @field_validator("text")
    @classmethod
    def _says_something(cls, text: str | None, info: ValidationInfo) -> str | None:
        if (
            text is None
            and not any(info.data.get(name) for name in ("polygon", "delete", "words"))
            and info.data.get("cluster_id") is None
        ):
            raise ValueError("a label needs a text, unless it has a polygon, a cluster_id or delete")
        return text


def _whole_number(value: Any) -> Any:
    return int(value) if isinstance(value, str) and value.strip().isdecimal() else value


def _as_text(value: Any) -> Any:
    return str(value) if type(value) is int else value


def _joined(value: Any) -> Any:
    return ",".join(map(str, value)) if isinstance(value, list) else value


def _field(name: str, hint: Any, default: Any) -> tuple[Any, Any]:
    wire_types = {
        "language": Annotated[str, Field(max_length=40)],
        "order": Annotated[hint, BeforeValidator(_whole_number)],
        "codes": Annotated[hint, BeforeValidator(_as_text)],
        "regions": Annotated[list[RegionOption], Field(max_length=MOST_REGIONS)],
        "exclude": Annotated[list[RegionOption], Field(max_length=MOST_REGIONS)],
        "labels": Annotated[list[LabelOption], Field(max_length=MOST_LABELS)],
        "crib": Annotated[str, Field(max_length=MOST_CRIB_CHARACTERS)],
        "key": dict[str, Any] | str,
        "include": Annotated[str, Field(max_length=100), BeforeValidator(_joined)],
    }
    if name in RANGES:
        hint = Annotated[int, Field(ge=RANGES[name][0], le=RANGES[name][1])]
    return wire_types.get(name, hint), Field(None if default == () else default, description=_DESCRIPTIONS.get(name))


_FIELDS: dict[str, Any] = {f.name: _field(f.name, get_type_hints(Options)[f.name], f.default) for f in fields(Options)}
OptionsSchema: type[BaseModel] = create_model("Options", __base__=Closed, **_FIELDS)


def read_options(given: Mapping[str, Any], limits: Limits) -> Options:
    """Values are JSON values, their text, or the bytes of a form's part. Null and blank ones count as absent."""
    refuse_unknown(given, OptionsSchema.model_fields)
    parsed = {name: _parsed(name, value) for name, value in given.items()}
    schema = checked(OptionsSchema, {name: value for name, value in parsed.items() if value is not None})
    values = {name: getattr(schema, name) for name in schema.model_fields_set}
    for name, shape in (("regions", Region), ("exclude", Region), ("labels", Label)):
        values[name] = tuple(shape(**dict(item)) for item in values.get(name, ()))
    values["include"] = tuple(values.get("include", "").replace(",", " ").split())
    if "key" in values:
        values["key"] = read_key(values["key"], limits)
    return Options(**values)


def key_file(data: bytes) -> bytes:
    """An empty field means no key, but an empty file is a mistake."""
    if not key_text(data).strip():
        raise BadOption("The key file is empty. Send a key in JSON, or lines such as '01|07 - e'.")
    return data


def refuse_unknown(names: Iterable[str], known: Iterable[str]) -> None:
    known = list(known)
    for name in names:
        if name not in known:
            near = difflib.get_close_matches(name[:40].lower(), known, 1)
            remedy = f"Did you mean {near[0]!r}?" if near else f"Use one of: {', '.join(known)}."
            raise BadOption(f"There is no option {name[:40]!r}. {remedy}", "unknown_option")


def checked(schema: type[BaseModel], values: Mapping[str, Any]) -> Any:
    try:
        return schema.model_validate(values)
    except ValidationError as error:
        fault = error.errors(include_url=False, include_input=False)[0]
        name, *steps = fault["loc"]
        if name == "key":
            raise BadOption("Option 'key' is not valid. Send a JSON object, or text in the DECRYPT syntax.") from None
        place = str(name) + "".join(f"[{step}]" if isinstance(step, int) else f".{step[:40]}" for step in steps)
        message = "Input should be an object" if fault["type"] == "model_type" else fault["msg"]
        raise BadOption(f"Option {place!r} is not valid. {message.replace('tuple', 'list')}.") from None


def _parsed(name: str, value: Any) -> Any:
    if isinstance(value, bytes):
        value = key_text(value) if name == "key" else read_exact_text(value, f"option '{name}'", tidy=False)
    if not isinstance(value, str):
        return value
    if not value.strip():
        return None
    if name in JSON_OPTIONS:
        return load_json(value, f"option '{name}'")
    return value if name in ("key", "crib") else value.strip()
