"""What the page that starts a spec shows: the file's first rows, the questions and the menus."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.roles import ROLES
from wakeline.sources.sql import ROW, as_text, col, sql
from wakeline.starter.choice import Choice
from wakeline.starter.profile import Profile
from wakeline.starter.proposal import Proposal
from wakeline.starter.questions import ASKED, CHOSEN
from wakeline.starter.template import Template

_FIRST_ROWS, _MAX_COLUMNS, _MAX_QUESTIONS = 5, 200, 6
_TESTS = {
    "is": "$column = $value",
    "is not": "$column is null or $column <> $value",
    "contains": "contains(lower(cast($column as varchar)), lower($value))",
    "is at least": "$column >= $value",
    "is at most": "$column <= $value",
}
_NOUNS = {
    "user": "user",
    "seller": "seller",
    "topic": "topic",
    "origin": "place",
    "amount": "amount",
}


def about_file(path: Path) -> dict[str, Any]:
    """What is known even of a file that cannot be read yet."""
    from python_calamine import CalamineError, CalamineWorkbook

    sheets: list[str] = []
    if path.suffix.lower() in (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"):
        with suppress(CalamineError, OSError):
            sheets = CalamineWorkbook.from_path(path).sheet_names
    stem = re.sub(r"\W+", "-", path.name.partition(".")[0]).strip("-")[:60] or "chart"
    return {"name": path.name, "sheets": sheets, "spec": f"{stem}.yaml"}


def first_rows(profile: Profile) -> dict[str, Any]:
    table = profile.table
    assert table is not None
    names = table.columns[:_MAX_COLUMNS]
    texts = [sql("left($text, 60)", text=as_text(col(name))) for name in names]
    query = sql(
        "select $texts from $t order by $row limit $n",
        texts=texts,
        t=table,
        row=col(ROW),
        n=_FIRST_ROWS,
    )
    read = {**profile.guessed, **profile.options}
    return {
        "count": profile.rows,
        "columns": names,
        "rows": table.engine.rows(query),
        "sheet": read.get("sheet"),
        "headerLine": read.get("header-line"),
    }


@cache
def templates() -> list[dict[str, str]]:
    return [{"name": name, "purpose": Template.named(name).purpose} for name in CHOSEN | ASKED]


def questions(choice: Choice) -> list[dict[str, Any]]:
    """The likeliest, with a report last."""
    found = [choice.best, *(p for p in choice.runners_up if not p.asks)]
    reports = [p for p in found if Template.named(p.template).program.is_report]
    found = [p for p in found if p not in reports][: _MAX_QUESTIONS - len(reports)] + reports
    return [
        {
            "template": p.template,
            "title": "A whole report" if p in reports else p.title,
            "columns": ", ".join(
                p.fields[role].column.name for role in p.required if role != "time"
            ),
        }
        for p in found
    ]


def choices(p: Proposal) -> dict[str, Any]:
    """The form for one question. A `key` is the setting that its control changes."""
    template = Template.named(p.template)
    params = template.program.spec.params
    nouns = [*p.nouns, *(noun for role, noun in _NOUNS.items() if role in p.fields)]
    order = sorted(p.offers, key=lambda role: (role not in p.required, [*ROLES, role].index(role)))
    has_window = "time" in p.fields and ("window" not in params or template.program.is_report)
    return {
        "template": p.template,
        "title": p.title,
        "export": p.export and p.export.name,
        "roles": [_menu(p, role) for role in order if template.takes(role) or role in params],
        "params": [
            {"key": name, "value": p.value(name), "choices": list(params[name].choices)}
            for name in ("period", "measure", "steps")
            if name in params and (params[name].choices or name == "steps")
        ],
        "nouns": [{"key": f"nouns.{n}", "value": p.nouns.get(n, n)} for n in dict.fromkeys(nouns)],
        "currency": p.keys.get("currency", "") if "amount" in p.fields else None,
        "window": has_window,
        "notes": "time" in p.fields and template.mark not in ("tree", "retention", "arc", "swarm"),
        "datesInDoubt": "date-order" in p.doubts,
        "columns": {column.name: column.samples(12) for column in p.profile if not column.made_by},
        "tests": list(_TESTS),
    }


def keys_of(p: Proposal) -> set[str]:
    """The settings that the form for this question has a control for."""
    shown = choices(p)
    keys = {control["key"] for part in ("roles", "params", "nouns") for control in shown[part]}
    optional = {"currency": shown["currency"] is not None, "window": shown["window"]}
    optional["annotations"] = shown["notes"]
    return keys | {"title", "description", "filter", *(key for key in optional if optional[key])}


def condition(stated: Mapping[str, Any], profile: Profile) -> str:
    """The SQL for a column, a test and a value."""
    name, test, value = (str(stated.get(key)) for key in ("column", "test", "value"))
    column = next((column for column in profile if column.name == name), None)
    if column is None or test not in _TESTS:
        raise WakelineError("choose a column of the file and a test for the filter.")
    literal: str | float = value
    if column.type in ("integer", "number") and test != "contains":
        try:
            literal = int(value) if re.fullmatch(r"-?\d+", value.strip()) else float(value)
        except ValueError:
            literal = math.nan
        if not math.isfinite(literal):
            raise WakelineError(f"'{name}' holds numbers, and '{value}' is not one.")
    where = sql(_TESTS[test], column=col(name), value=literal).sql("duckdb")
    return re.sub(r"CAST\('([-+.\de]+)' AS DOUBLE\)$", r"\1", where)


def _menu(p: Proposal, role: str) -> dict[str, Any]:
    binding, name = p.fields.get(role), role.replace("_", "-")
    return {
        "key": f"fields.{name}",
        "role": name,
        "meaning": ROLES[role].meaning if role in ROLES else p.required.get(role, ""),
        "required": role in p.required,
        "column": binding and binding.column.name,
        "sure": bool(binding and binding.sure),
        "reason": binding and binding.reason,
        "options": [
            {
                "name": c.name,
                "likely": bool(score > 0),
                "samples": [] if c.made_by else c.samples(3),
            }
            for c, score in p.offers[role][:_MAX_COLUMNS]
        ],
    }
