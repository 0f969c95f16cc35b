"""Checks that a spec will work in any wiki, against the schemas and the Vega versions from npm."""

import atexit
import json
import subprocess
from functools import cache
from pathlib import Path

from tests.support.machine import npm_package, program

IS_LITE = {
    "https://vega.github.io/schema/vega/v5.json": False,
    "https://vega.github.io/schema/vega-lite/v5.json": True,
}


def assert_valid(spec):
    """Strict JSON that passes the version 5 schema which it names, and refers to nothing else."""
    try:
        strict = json.loads(json.dumps(spec, allow_nan=False))
    except (TypeError, ValueError) as error:
        raise AssertionError(f"not strict JSON: {error}") from None
    _report("refers to something outside itself", list(_references(strict, "")))
    _report("fails its schema", _ask("validate", strict))


def assert_renders(spec):
    """No warning on Vega 5 or 6, and the same picture with and without the interpreter."""
    _report("does not render cleanly", _ask("render", spec))


def assert_sound(chart):
    """Both JSON forms of a chart are valid and render."""
    for spec in (chart.to_vega(), chart.to_vegalite()):
        assert_valid(spec)
        assert_renders(spec)


def _references(node, path):
    if isinstance(node, list):
        for index, child in enumerate(node):
            yield from _references(child, f"{path}/{index}")
    elif isinstance(node, dict):
        for key, child in node.items():
            if key in ("url", "href", "embedOptions") or (key == "values" and type(child) is str):
                yield f"{path}/{key}"
            elif key not in ("values", "datasets"):  # a column may well be called `url`
                yield from _references(child, f"{path}/{key}")


def _report(what, problems):
    if problems:
        raise AssertionError("\n  ".join([f"the spec {what}:", *problems]))


def _ask(check, spec):
    schema = spec.get("$schema")
    assert schema in IS_LITE, f"$schema is {schema!r}, not one of {list(IS_LITE)}"
    node = _node()
    try:
        node.stdin.write(json.dumps({"check": check, "spec": spec, "lite": IS_LITE[schema]}) + "\n")
        node.stdin.flush()
        return json.loads(node.stdout.readline())
    except BaseException:
        # An answer that is still on its way would be taken for the next question's.
        node.kill()
        _node.cache_clear()
        raise


@cache
def _node():
    """One process for the whole run: loading Vega and compiling the schemas takes seconds."""
    command = [program("node"), Path(__file__).with_name("vega_check.mjs")]
    npm_package("vega5")
    pipe = subprocess.PIPE
    node = subprocess.Popen(command, stdin=pipe, stdout=pipe, encoding="utf-8")
    atexit.register(node.communicate)
    return node
