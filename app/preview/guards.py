"""A server on loopback that serves no file, and answers only its own page.

A page on another site can send requests to loopback, or rebind its own name to it. Such requests
carry a foreign Host, Origin or Sec-Fetch-Site, and are refused before anything else.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib import resources
from typing import Any

from wakeline.export import page
from wakeline.grammar.errors import WakelineError

Action = Callable[[dict[str, Any]], Any]

_MAX_BODY = 100_000
_KINDS = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; "
    "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


class LocalServer(ThreadingHTTPServer):
    """`assets` gives this package's file for a path, and `actions` what answers a POST."""

    def __init__(self, port: int, assets: Mapping[str, str], actions: Mapping[str, Action]) -> None:
        try:
            super().__init__(("127.0.0.1", port), _Routes)
        except OSError as error:
            message = f"cannot listen on port {port}: {error.strerror}. Choose another with --port."
            raise WakelineError(message) from None
        self.assets, self.actions = assets, actions
        self.url = f"http://127.0.0.1:{self.server_port}/"
        self.hosts = {f"{name}:{self.server_port}" for name in ("127.0.0.1", "localhost")}

    def get(self, path: str) -> Any:
        """The JSON at any other path, or None."""


class _Routes(BaseHTTPRequestHandler):
    server: LocalServer
    timeout = 30

    def do_GET(self) -> None:
        if self._is_foreign():
            return
        if name := self.server.assets.get(self.path):
            content = resources.files(__package__).joinpath(name).read_bytes()
            self._send(content, _KINDS[name.rpartition(".")[2]])
        elif self.path == "/runtime.js":
            self._send(page.runtime().encode(), _KINDS["js"])
        elif (answer := self.server.get(self.path)) is not None:
            self._json(answer)
        else:
            self._json({"error": "no such route."}, HTTPStatus.NOT_FOUND)

    def do_POST(self) -> None:
        if self._is_foreign():
            return
        if self.path not in self.server.actions:
            return self._json({"error": "no such route."}, HTTPStatus.NOT_FOUND)
        try:
            self._json(self.server.actions[self.path](self._body()))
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
