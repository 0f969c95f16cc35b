"""The routes of a spec's preview."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.params import parse_setting
from wakeline.preview.guards import Action, LocalServer
from wakeline.preview.session import Session

POLL_SECONDS = 0.3

_ASSETS = {"/": "index.html", "/preview.css": "preview.css", "/preview.js": "preview.js"}


class Preview(LocalServer):
    def __init__(self, session: Session, port: int) -> None:
        def action(change: Callable[[Session, dict[str, Any]], str | None]) -> Action:
            return lambda body: {"message": change(session, body)}

        changes = {
            "/param": action(_set_param),
            "/root": action(_set_root),
            "/label": action(_label),
        }
        super().__init__(port, _ASSETS, changes)
        self.session = session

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

    def get(self, path: str) -> Any:
        snapshot = self.session.snapshot
        if path == "/state":
            return _state(self.session)
        if path == "/chart" and snapshot.chart:
            first = snapshot.chart.first_layout()
            return {"drawn": snapshot.drawn, "vega": first["vega"], "manual": first["manual"]}
        if path == f"/layouts/{snapshot.drawn}" and snapshot.chart:
            with self.session.turn:  # drawing reads tables, which a compile may be using
                page_layouts = snapshot.chart.page_layouts
            return page_layouts.others()
        return [] if path.startswith("/layouts/") else None  # of a chart about to be replaced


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
