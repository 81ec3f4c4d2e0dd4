"""The routes under /v1."""

import re
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import PureWindowsPath
from threading import Lock
from typing import Any

from flask import Blueprint, Response, g, request, send_file

import cipherlens
from cipherlens import Options
from cipherlens.formats.exports.names import unique_image_names
from cipherlens.language.catalogue import languages
from cipherlens.networks import model_versions
from cipherlens.warming import SAMPLE_PHOTO

from .. import VERSION
from ..inputs import ciphertext_and_options, only_file, photos_and_options
from ..option_schema import checked, refuse_unknown
from ..settings import Settings
from ..workers.messages import Job, Task
from ..workers.pool import WorkerPool
from .replies import departure_check, job_response, page_response
from .schemas import ExportQuery, Health, Language, Languages, PageQuery
from .uploads import Part, receive


def api_routes(settings: Settings, pool: WorkerPool) -> Blueprint:
    routes = Blueprint("api", __name__, url_prefix="/v1")
    parsing = Lock()  # parsed JSON takes many times its size, so one request is parsed at a time

    def solved(task: Task, options: Options, photos: Sequence[Part] = (), ciphertext: str | bytes = "") -> Response:
        job = Job(
            task=task,
            photos=len(photos),
            ciphertext=ciphertext,
            options=options,
            limits=settings.limits,
            request_id=g.record["id"],
        )
        return job_response(pool.run(job, [photo.descriptor() for photo in photos], departure_check()))

    def from_photos(task: Task) -> Response:
        with ExitStack() as files:
            parts = receive(request, settings.upload_bytes, settings, files)
            with parsing:
                photos, options = photos_and_options(request, parts, settings)
            return solved(task, options, photos)

    @routes.post("/decipher")
    def decipher() -> Response:
        return from_photos("decipher")

    @routes.post("/transcribe")
    def transcribe() -> Response:
        return from_photos("transcribe")

    @routes.post("/decipher/text")
    def decipher_text() -> Response:
        with ExitStack() as files:
            parts = receive(request, settings.json_bytes, settings, files)
            with parsing:
                ciphertext, options = ciphertext_and_options(request, parts, settings)
        return solved("decipher_text", options, ciphertext=ciphertext)

    @routes.post("/pages")
    def page_image() -> Response:
        refuse_unknown(request.args, PageQuery.model_fields)
        query = checked(PageQuery, request.args.to_dict())
        job = Job(task="page_image", photos=1, limits=settings.limits, request_id=g.record["id"], **dict(query))
        with ExitStack() as files:
            file = only_file(receive(request, settings.upload_bytes, settings, files))
            return page_response(pool.run(job, [file.descriptor()], departure_check()))

    @routes.post("/export/<format>")
    def export(format: str) -> Response:
        refuse_unknown(request.args, ExportQuery.model_fields)
        query = checked(ExportQuery, request.args.to_dict() | {"image_name": request.args.getlist("image_name")})
        with ExitStack() as files:
            parts = receive(request, settings.json_bytes, settings, files)
            with parsing:
                result = cipherlens.result_from_json(parts[0].read() if len(parts) == 1 else {}, settings.limits)
                exported = cipherlens.export(result, format, image_names=query.image_name, page=query.page)
        names = query.image_name[:1]
        if query.page is not None:  # so that one page's download does not replace another's
            names = [unique_image_names(result, query.image_name).get(query.page, "")]
        name = f"{_safe_stem(names)}-{format}.{exported.extension}"
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        return Response(exported.data, headers=headers, content_type=exported.media_type)

    @routes.get("/languages")
    def list_languages() -> dict[str, Any]:
        offered = [Language(code=each.code, name=each.name, letters=each.letters) for each in languages()]
        return Languages(languages=offered).model_dump()

    @routes.get("/health")
    def health() -> dict[str, Any]:
        limits, workers = settings.stated_limits(), pool.counts()
        return Health(status="ok", version=VERSION, model=model_versions(), limits=limits, workers=workers).model_dump()

    @routes.get("/sample")
    def sample() -> Response:
        return send_file(SAMPLE_PHOTO, "image/jpeg")

    return routes


def _safe_stem(image_names: list[str]) -> str:
    stem = PureWindowsPath(image_names[0]).stem if image_names else ""  # it knows both kinds of slash
    return re.sub(r"[^A-Za-z0-9_-]+", "_", stem).strip("_-")[:80] or "cipherlens"
