"""The preview's routes. It serves no file, and answers only its own page.

A page on another site can send requests to loopback, or rebind its own name to it. Such requests
carry a foreign Host, Origin or Sec-Fetch-Site, and are refused before anything else.
"""

from __future__ import annotations

import json
import threading
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib import resources
from typing import Any

from wakeline.export import page
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.params import parse_setting
from wakeline.preview.session import Session

POLL_SECONDS = 0.3

_MAX_BODY = 100_000
_ASSETS = {
    "/": ("index.html", "text/html"),
    "/preview.css": ("preview.css", "text/css"),
    "/preview.js": ("preview.js", "text/javascript"),
}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; "
    "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


class Preview(ThreadingHTTPServer):
    def __init__(self, session: Session, port: int) -> None:
        try:
            super().__init__(("127.0.0.1", port), _Routes)
        except OSError as error:
            message = f"cannot listen on port {port}: {error.strerror}. Choose another with --port."
            raise WakelineError(message) from None
        self.session = session
        self.url = f"http://127.0.0.1:{self.server_port}/"
        self.hosts = {f"{name}:{self.server_port}" for name in ("127.0.0.1", "localhost")}

    def run(self, stop: threading.Event) -> None:
        """Serve in the background and compile here, where Ctrl-C can interrupt a query."""
        threading.Thread(target=self.serve_forever, daemon=True).start()
        try:
            while not stop.is_set():
                self.session.poll()
                stop.wait(POLL_SECONDS)
        finally:
            self.shutdown()
            self.server_close()


class _Routes(BaseHTTPRequestHandler):
    server: Preview
    timeout = 30

    def do_GET(self) -> None:
        if self._is_foreign():
            return
        snapshot = self.server.session.snapshot
        if self.path in _ASSETS:
            name, kind = _ASSETS[self.path]
            self._send(resources.files(__package__).joinpath(name).read_bytes(), kind)
        elif self.path == "/runtime.js":
            self._send(page.runtime().encode(), "text/javascript")
        elif self.path == "/state":
            self._json(_state(self.server.session))
        elif self.path == "/chart" and snapshot.chart:
            first = snapshot.chart.first_layout()
            self._json({"drawn": snapshot.drawn, "vega": first["vega"], "manual": first["manual"]})
        elif self.path == f"/layouts/{snapshot.drawn}" and snapshot.chart:
            with self.server.session.turn:  # drawing reads tables, which a compile may be using
                edition = snapshot.chart.edition
            self._json(edition.others())
        elif self.path.startswith("/layouts/"):
            self._json([])  # of a chart that the page is about to replace
        else:
            self._json({"error": "no such route."}, HTTPStatus.NOT_FOUND)

    def do_POST(self) -> None:
        if self._is_foreign():
            return
        actions = {"/param": _set_param, "/root": _set_root, "/label": _label}
        if self.path not in actions:
            return self._json({"error": "no such route."}, HTTPStatus.NOT_FOUND)
        try:
            self._json({"message": actions[self.path](self.server.session, self._body())})
        except WakelineError as error:
            self._json({"error": str(error)}, HTTPStatus.BAD_REQUEST)

    def log_message(self, format: str, *args: Any) -> None:
        """The page polls, so a line for each request would bury everything else."""

    def _is_foreign(self) -> bool:
        host, origin = self.headers.get("Host"), self.headers.get("Origin")
        site = self.headers.get("Sec-Fetch-Site", "none")
        opened = self.path == "/" and self.headers.get("Sec-Fetch-Mode") == "navigate"
        own = origin in (None, f"http://{host}") and (site in ("none", "same-origin") or opened)
        if host in self.server.hosts and own:
            return False
        self._json({"error": f"open the preview at {self.server.url}"}, HTTPStatus.FORBIDDEN)
        return True

    def _body(self) -> dict[str, Any]:
        with suppress(ValueError, RecursionError):
            length = int(self.headers.get("Content-Length", ""))
            if 0 < length <= _MAX_BODY and self.headers.get_content_type() == "application/json":
                body = json.loads(self.rfile.read(length))
                if isinstance(body, dict):
                    return body
        raise WakelineError(f"send a JSON object of at most {_MAX_BODY:,} bytes.")

    def _json(self, value: Any, status: HTTPStatus = HTTPStatus.OK) -> None:
        self._send(json.dumps(value).encode(), "application/json", status)

    def _send(self, body: bytes, kind: str, status: HTTPStatus = HTTPStatus.OK) -> None:
        with suppress(ConnectionError):  # the tab was closed
            self.send_response(status)
            self.send_header("Content-Type", f"{kind}; charset=utf-8")
            self.send_header("Content-Length", str(len(body)))
            self.send_header("Content-Security-Policy", _POLICY)
            self.send_header("X-Content-Type-Options", "nosniff")
            self.send_header("Cache-Control", "no-store")
            self.end_headers()
            self.wfile.write(body)


def _state(session: Session) -> dict[str, Any]:
    snapshot = session.snapshot
    chart, program = snapshot.chart, snapshot.program
    return {
        "spec": session.path.name,
        "revision": snapshot.revision,
        "drawn": snapshot.drawn,
        "error": snapshot.error,
        "seconds": snapshot.seconds,
        "reused": snapshot.reused,
        "warnings": chart.warnings if chart else [],
        "notes": chart.notes if chart else [],
        "mark": program.mark.name if program else None,
        "params": [
            {"name": name, **dict(param)}
            for name, param in (program.spec.params.items() if program else ())
        ],
    }


def _set_param(session: Session, body: dict[str, Any]) -> None:
    name, value, program = body.get("name"), body.get("value"), session.snapshot.program
    if not (program and isinstance(name, str) and name in program.spec.params):
        raise WakelineError("the spec has no such param.")
    session.override(name, parse_setting(f"{name}={value}")[1] if value else None)


def _set_root(session: Session, body: dict[str, Any]) -> None:
    root, program = body.get("page"), session.snapshot.program
    if not (program and program.mark.name == "tree" and isinstance(root, str | None)):
        raise WakelineError("only a tree can be re-rooted, at the name of a page.")
    session.override("mark.root", root and root.replace("$", "$$"))  # `$` would start a param


def _label(session: Session, body: dict[str, Any]) -> str:
    knot, salient, drawn = (body.get(key) for key in ("knot", "salient", "drawn"))
    if not (isinstance(knot, dict) and isinstance(salient, bool | None) and isinstance(drawn, int)):
        raise WakelineError("click a knot first.")
    return session.label(knot, salient, drawn)
