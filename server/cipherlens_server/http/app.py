"""The Flask application."""

from flask import Flask, Response, g
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound

from cipherlens import CipherlensError

from ..logs import log
from ..settings import Settings
from ..workers.pool import WorkerPool
from .api import api_routes
from .docs import docs_routes
from .guards import add_guards
from .problems import Problem, from_library, internal_error, safe_traceback
from .replies import problem_response
from .web import web_routes


def create_app(settings: Settings, pool: WorkerPool) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.url_map.merge_slashes = False
    app.json.sort_keys = app.json.ensure_ascii = False  # type: ignore[attr-defined]
    add_guards(app, settings)
    app.register_blueprint(api_routes(settings, pool))
    app.register_blueprint(docs_routes(settings))
    app.register_blueprint(web_routes)
    app.register_error_handler(Exception, _error_response)
    return app


def _error_response(error: Exception) -> Response:
    return problem_response(_problem_of(error))


def _problem_of(error: Exception) -> Problem:
    if isinstance(error, Problem):
        return error
    if isinstance(error, CipherlensError):
        return from_library(error)
    if isinstance(error, NotFound):
        return Problem(404, "not_found", "There is nothing at this address. See /docs for the routes.")
    if isinstance(error, MethodNotAllowed):
        allowed = ", ".join(sorted(error.valid_methods or ()))
        return Problem(405, "method_not_allowed", f"Use one of these methods: {allowed}.", {"Allow": allowed})
    if isinstance(error, HTTPException) and error.code and error.code < 500:
        return Problem(error.code, "bad_request", f"{error.description} Mend the request.")
    log("fault", id=g.record["id"], traceback=safe_traceback(error))
    return internal_error()
