"""Today's commands, templates, Python API, wiki hosts and preview routes, as facts."""

import dataclasses
import http.client
import inspect
import json
import pkgutil
import re
import shutil
import subprocess
import sys
import time
from contextlib import closing
from importlib import resources
from unittest import mock

import click
from click.testing import CliRunner

import wakeline
from tests.release import schema as paths
from tests.release.frozen import RELEASED, read
from wakeline.cli import cli

FIRST = RELEASED / "4d564ea"
FUNCTIONS = ["wakeline:compile", "wakeline.labelling:label_knot", "wakeline.cli:main"]
HOSTS = """mkdocs obsidian hedgedoc hedgedoc-2 gitlab wikijs github mediawiki confluence
confluence-cloud confluence-html iframe"""
BLANK = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"></svg>'
JSON = "application/json"
PAGES = ["/", "/preview.css", "/preview.js", "/runtime.js", "/state", "/chart"]


def run(*arguments):
    result = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def project(folder):
    """A copy of the small spec whose label file the release wrote."""
    shutil.copytree(FIRST / "labels", folder / "shop")
    return folder / "shop" / "spec.yaml"


def knot_of(vega):
    return next(signal["value"] for signal in vega["signals"] if signal["name"] == "knot")


def schema(folder):
    return paths.entries(json.loads(run("schema")))


def commands(folder):
    context = click.Context(cli, **cli.context_settings)
    named = {f"wakeline {n}": cli.get_command(context, n) for n in cli.list_commands(context)}
    now = {}
    for name, command in {"wakeline": cli, **named}.items():
        now[name] = {"needs": []}
        arguments = [param for param in command.params if isinstance(param, click.Argument)]
        for param in command.get_params(context):
            info = param.to_info_dict()
            facts = {
                "flag": bool(info.get("is_flag")),
                "repeats": param.multiple or param.nargs < 0,
            }
            if isinstance(param.default, str | int | float) and param.default not in ("", False):
                facts["defaults"] = [param.default]
            facts |= {k: v for k in ("min", "max") if (v := info["type"].get(k)) is not None}
            if "choices" in info["type"]:
                facts["choices"] = list(info["type"]["choices"])
            if param in arguments:
                spellings = [f"argument {arguments.index(param) + 1}"]
            else:
                spellings = sorted(param.opts + param.secondary_opts)
            now |= {f"{name} {spelling}": facts for spelling in spellings}
            now[name]["needs"] += spellings[:1] * param.required
    return now


def templates(folder):
    shipped, listed = resources.files("wakeline.specs"), run("new").split()

    def params(name):
        spec = read(shipped / f"{name}.yaml")
        merged = params(spec["extends"]) if "extends" in spec else {}
        for key, param in (spec.get("params") or {}).items():
            stated = param if isinstance(param, dict) else {"default": param}
            merged[key] = merged.get(key, {}) | stated
        return merged

    now = {}
    for name in sorted({path.stem for path in RELEASED.glob("*/templates/*.yaml")}):
        if name in listed:
            now[name] = {"has": list(params(name))}
            for key, param in params(name).items():
                limits = {k: param[k] for k in ("choices", "min", "max") if k in param}
                now[f"{name} ${key}"] = {"default": param.get("default"), **limits}
    return now


def python(folder):
    spec = project(folder)
    chart, now = wakeline.compile(spec), {}
    for name in FUNCTIONS:
        now |= _signature(name, pkgutil.resolve_name(name))
    for name in (name for name in dir(chart) if not name.startswith("_")):
        if callable(member := getattr(chart, name)):
            now |= _signature(f"chart.{name}", member)
        else:
            now[f"chart.{name}"] = {"is": type(member).__name__}
    label_knot = pkgutil.resolve_name("wakeline.labelling:label_knot")
    spec.write_text(spec.read_text() + "no-such-key: 1\n")
    try:
        wakeline.compile(spec)
    except wakeline.WakelineError as error:
        fault = error.faults[0]
    things = {
        "wakeline": (wakeline, "compile WakelineError __version__"),
        "chart": (chart, "_repr_mimebundle_"),
        "fault": (fault, "message position"),
        "fault.position": (fault.position, "file line column"),
        "label_knot's result": (
            label_knot(chart, knot_of(chart.to_vega()), True),
            "added corrected unchanged",
        ),
    }
    for name, (thing, members) in things.items():
        now[name] = {"has": [member for member in members.split() if hasattr(thing, member)]}
    bases = pkgutil.resolve_name("wakeline.mkdocs:Plugin").__mro__
    now["wakeline.mkdocs:Plugin"] = {"has": [b.__name__ for b in bases if "Base" in b.__name__]}
    return now


def extend(folder):
    """Each name that other packages build on: its arguments, and a class's public members."""
    module, now = pkgutil.resolve_name("wakeline.extend"), {}
    for name in module.__all__:
        thing = getattr(module, name)
        now[name] = {}
        if (
            inspect.isfunction(thing)
            or dataclasses.is_dataclass(thing)
            or hasattr(thing, "_fields")
        ):
            now |= _signature(name, thing)
        if inspect.isclass(thing):
            own = [base for base in thing.__mro__ if base.__module__.startswith("wakeline.")]
            members = sorted(
                {key for base in own for key in vars(base) if not key.startswith(("_", "model_"))}
            )
            for key in members:
                member = getattr(thing, key, None)
                now[f"{name}.{key}"] = {}
                if inspect.isfunction(member) or inspect.ismethod(member):
                    now |= _signature(f"{name}.{key}", member)
    return now


def _signature(name, function):
    now = {name: {"needs": []}}
    for place, param in enumerate(inspect.signature(function).parameters.values()):
        if param.kind in (param.VAR_POSITIONAL, param.VAR_KEYWORD):
            continue
        facts = now[f"{name}({param.name})"] = {"by-name": param.kind != param.POSITIONAL_ONLY}
        if param.kind != param.KEYWORD_ONLY:
            facts["place"] = place
        if param.default is param.empty:
            now[name]["needs"].append(param.name)
        elif param.default is None or isinstance(param.default, str | int | float):
            facts["default"] = repr(param.default)
    return now


def hosts(folder):
    """An unknown host gets an iframe, so a known one shows in the names of its files."""
    spec, now = project(folder), {}
    for host in HOSTS.split():
        with mock.patch("vl_convert.vega_to_svg", return_value=BLANK):  # slow, and never read here
            run("embed", spec, "--for", host, "-o", folder / host)
        now[host] = {"has": sorted(path.name for path in (folder / host).iterdir())}
    return now


def routes(folder):
    command = [sys.executable, "-u", "-m", "wakeline", "serve", project(folder), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", server.stdout.readline())[1])
            return _ask_routes(port)
        finally:
            server.terminate()


def _ask_routes(port):
    now = {}

    def ask(method, route, body=None):
        with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=120)) as link:
            link.request(method, route, body and json.dumps(body), {"Content-Type": JSON})
            reply = link.getresponse()
            kind, content = reply.headers.get_content_type(), reply.read()
        answer = json.loads(content) if kind == JSON else {}
        now[f"{method} {route}"] = {"status": reply.status, "type": kind, "has": list(answer)}
        return answer

    while not ((state := ask("GET", "/state"))["drawn"] or state["error"]):
        time.sleep(0.2)
    assert not state["error"], state["error"]
    shown = {page: ask("GET", page) for page in PAGES}["/chart"]
    knot = knot_of(shown["vega"])
    ask("POST", "/label", {"knot": knot, "salient": True, "drawn": shown["drawn"]})
    ask("POST", "/param", {"name": "interval", "value": "2h"})
    ask("POST", "/root", {"page": "/"})  # refused, since this is no tree, but not as unknown
    return now


OBSERVERS = {f.__name__: f for f in (schema, commands, templates, python, extend, hosts, routes)}
