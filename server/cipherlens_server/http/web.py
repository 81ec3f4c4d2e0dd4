"""The phone app's files."""

from pathlib import Path

from flask import Blueprint, Response, send_from_directory

_PACKAGED = Path(__file__).parents[1] / "web_app"
WEB_APP = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[3] / "clients" / "web"
# The system's own table differs between machines, and browsers refuse a module of the wrong type.
_MEDIA_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".webmanifest": "application/manifest+json",
    ".woff2": "font/woff2",
}

web_routes = Blueprint("web", __name__)


@web_routes.get("/app/<path:name>")
def app_file(name: str) -> Response:
    return send_from_directory(WEB_APP, name, mimetype=_MEDIA_TYPES.get(Path(name).suffix))


@web_routes.get("/")
def index() -> Response:
    return app_file("index.html")


@web_routes.get("/sw.js")
def service_worker() -> Response:
    """At the root, since a service worker controls only the paths below its own."""
    return app_file("sw.js")
