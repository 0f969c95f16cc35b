"""The routes of the page that starts a spec from a data file.

The page holds the author's choices and sends them all with each request. It can name columns and
say how the file is read, but never which file.
"""

from __future__ import annotations

import json
import re
import threading
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from wakeline.grammar.errors import WakelineError
from wakeline.preview import form
from wakeline.preview.guards import LocalServer
from wakeline.schema import schema_text
from wakeline.sources.sql import ROW, col, cols, sql
from wakeline.starter.choice import choose, propose
from wakeline.starter.profile import Profile, data_options, profile_of, profile_of_places
from wakeline.starter.proposal import Proposal
from wakeline.starter.template import Template
from wakeline.starter.trial import try_out
from wakeline.starter.writing import SCHEMA, spec_text

DRAWN_ROWS = 100_000
"""Of a larger file, the page draws a sample of about half as many."""

_ASSETS = {"/": "start.html", "/start.css": "start.css", "/start.js": "start.js"}
_READING = ("data.sheet", "data.header-line", "data.date-order")
_WORDS = ("title", "description", "currency", "window", "annotations", "filter")
_PARAMS = ("period", "measure", "steps")


class Start(LocalServer):
    def __init__(
        self, data: Path, port: int, settings: Mapping[str, Any], places: Path | None = None
    ) -> None:
        """`settings` are those of the command line, which the page's own override."""
        self.data, self.settings, self.folder = data, settings, Path.cwd()
        self.places = profile_of_places(places) if places else None
        self._reading, self._drawing = threading.Lock(), threading.Lock()
        self._read, self._tried = lru_cache(4)(self._read_file), lru_cache(24)(self._try_out)
        super().__init__(
            port, _ASSETS, {"/form": self.form, "/chart": self.chart, "/save": self.save}
        )

    def run(self, stop: threading.Event) -> None:
        threading.Thread(target=self.serve_forever, daemon=True).start()
        try:
            while not stop.wait(0.3):
                pass
        finally:
            self.shutdown()
            self.server_close()

    def form(self, body: dict[str, Any]) -> dict[str, Any]:
        """What the file holds, the questions that it can answer, and the choices for one."""
        settings = self._settings(body)
        answer: dict[str, Any] = {"file": form.about_file(self.data), "templates": form.templates()}
        try:
            profile, rows = self._profile(settings)
            answer["file"] |= rows
            choice = choose("auto", profile, self.places, self.settings)
        except WakelineError as error:
            answer["problem"] = "\n".join(fault.message for fault in error.faults)
            if "rows" not in answer["file"] or not body.get("template"):
                return answer
        else:
            answer["questions"] = form.questions(choice)
            body = {**body, "template": body.get("template") or choice.best.template}
        return answer | {"choices": form.choices(self._proposal(body))}

    def chart(self, body: dict[str, Any]) -> dict[str, Any]:
        with self._drawing:
            return self._tried(
                json.dumps([body.get("template"), body.get("settings")], sort_keys=True)
            )

    def save(self, body: dict[str, Any]) -> dict[str, str]:
        """Write the spec that the page shows into the working folder, but never over a file."""
        name, drawn = body.get("name"), self.chart(body)
        if not (isinstance(name, str) and re.fullmatch(r"\w[\w .-]{0,100}\.ya?ml", name)):
            raise WakelineError("name the spec as in chart.yaml, with no folder.")
        try:
            with (self.folder / name).open("x", encoding="utf-8") as file:
                file.write(drawn["yaml"])
            if not (schema := self.folder / SCHEMA).exists():
                with schema.open("x", encoding="utf-8") as file:
                    file.write(schema_text())
        except FileExistsError as error:
            raise WakelineError(
                f"{Path(error.filename).name} exists. Choose another name."
            ) from None
        except OSError as error:
            raise WakelineError(f"cannot write {name}: {error.strerror}.") from None
        return {
            "saved": str(self.folder / name),
            "next": f'wakeline compile "{name}" -o chart.html',
        }

    def _settings(self, body: Mapping[str, Any]) -> dict[str, Any]:
        given = body.get("settings") or {}
        if not isinstance(given, dict):
            raise WakelineError("`settings` is a JSON object.")
        for key in given:
            if key not in (*_READING, *_WORDS, *_PARAMS) and not re.fullmatch(
                r"(fields|nouns)\.[a-z-]+", key
            ):
                raise WakelineError(f"the page cannot set '{key}'.")
        return {**self.settings, **given}

    def _profile(self, settings: Mapping[str, Any]) -> tuple[Profile, dict[str, Any]]:
        with self._reading:
            return self._read(json.dumps(data_options(settings), sort_keys=True))

    def _read_file(self, options: str) -> tuple[Profile, dict[str, Any]]:
        profile = profile_of(self.data, json.loads(options))
        return profile, form.first_rows(profile)

    def _proposal(self, body: Mapping[str, Any]) -> Proposal:
        """Choices that were made for another question are kept only where this one has them too."""
        template, settings = Template.named(str(body.get("template"))), self._settings(body)
        profile = self._profile(settings)[0]
        places = self.places if template.program.spec.places else None
        if isinstance(settings.get("filter"), dict):
            settings["filter"] = form.condition(settings["filter"], profile)
        offered = form.keys_of(propose(template.name, profile, places, settings))
        kept = {
            k: v for k, v in settings.items() if k in offered or k in self.settings or k in _READING
        }
        return propose(template.name, profile, places, kept)

    def _try_out(self, request: str) -> dict[str, Any]:
        template, settings = json.loads(request)
        proposal = self._proposal({"template": template, "settings": settings})
        sample, note = _sample(proposal)
        trial = try_out(proposal, sample=sample)
        layout = trial.chart.first_layout() if trial.chart else {}
        return {
            "yaml": spec_text(proposal, self.folder),
            "vega": layout.get("vega"),
            "manual": layout.get("manual"),
            "problems": trial.unsettled,
            "warnings": trial.warnings,
            "sample": note,
        }


def _sample(p: Proposal) -> tuple[Any, str | None]:
    """Some rows of a large file, and what to say of them. A user's rows stay together."""
    table, rows = p.profile.table, p.profile.rows
    if table is None or rows <= DRAWN_ROWS:
        return None, None
    devices = [step["identify"]["device"] for step, _ in p.before if "identify" in step]
    user = p.column("user") if "user" in p.required else None
    key = next(iter(devices), user.name if user and user.name in table.columns else None)
    every = -(-2 * rows // DRAWN_ROWS)
    query = sql(
        """select $columns from $table
           where case when $key is null then hash($row) else hash($key) end % $every = 0
           order by $row""",
        columns=cols(table.columns),
        table=table,
        key=col(key or ROW),
        row=col(ROW),
        every=every,
    )
    frame = table.engine.frame(query)
    return frame, (
        f"Drawn from a sample: 1 in {every} {p.noun('user') if key else 'rows'}, or {len(frame):,} "
        f"of {rows:,} rows. Counts and totals are smaller than they will be. The saved spec reads "
        "every row."
    )
