"""Imports run one way: between the layers, and between the folders inside each."""

import ast
import re
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest

from tests.support import ROOT

LAYERS = ["grammar", "sources", "transforms", "compilers", "app"]


def modules_imported(source, package):
    """Each as its path from the root, such as `("app", "cache", "steps")`."""
    for node in ast.walk(ast.parse(source)):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{module}.{alias.name}" for alias in node.names]
        for name in names:
            top, *path = name.split(".")
            if top == "wakeline" and path[:1] != ["specs"]:  # templates: data, with no code
                yield tuple(path if path and path[0] in LAYERS else ["app", *path])


def layers_imported(source, package):
    return (path[0] for path in modules_imported(source, package))


def imports_between_folders(parent):
    """For each folder directly in `parent`, the others there that it imports."""
    depth = len(here := parent.relative_to(ROOT).parts)
    folders = {path.parent.name for path in parent.glob("*/__init__.py")}
    graph = {folder: set() for folder in folders}
    for folder in folders:
        for file in (parent / folder).rglob("*.py"):
            package = [part for part in file.parent.relative_to(ROOT).parts if part != "app"]
            for path in modules_imported(file.read_bytes(), ".".join(["wakeline", *package])):
                if path[:depth] == here:
                    graph[folder] |= set(path[depth : depth + 1]) & folders - {folder}
    return graph


def cycle_in(graph):
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return " <- ".join(error.args[1])
    return None


def test_every_form_of_import_is_seen():
    source = (
        "import wakeline, os\nfrom .. import compilers\ndef f(): from wakeline.sources import a"
    )
    assert list(layers_imported(source, "wakeline.grammar")) == ["app", "compilers", "sources"]


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_no_layer_imports_one_above_it(layer):
    upward = [
        f"{path.relative_to(ROOT)} imports {other}"
        for path in (ROOT / layer).rglob("*.py")
        for other in layers_imported(
            path.read_bytes(), ".".join(["wakeline", *path.parent.relative_to(ROOT).parts])
        )
        if LAYERS.index(other) > LAYERS.index(layer)
    ]
    assert not upward


@pytest.mark.parametrize("parent", [*LAYERS[1:], "compilers/marks"])
def test_the_folders_of_a_layer_import_one_way(parent):
    graph = imports_between_folders(ROOT / parent)
    assert any(graph.values())
    assert cycle_in(graph) is None


def test_a_cycle_of_folders_is_seen():
    assert cycle_in({"a": {"b"}, "b": {"c"}, "c": {"a"}})


def sources_of(folder):
    return {
        path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
        for path in (ROOT / folder).rglob("*.py")
    }


def test_drawing_holds_no_sql():
    found = [name for name, text in sources_of("compilers").items() if "sources.sql" in text]
    assert found == []


def test_every_colour_is_in_the_theme():
    found = [
        name for name, text in sources_of("compilers").items() if re.search(r"#[0-9a-f]{6}\b", text)
    ]
    assert found == ["compilers/scene/theme.py"]


@pytest.mark.parametrize("mark", ["flow", "knotline", "river", "maps", "tree"])
def test_each_mark_has_the_same_rooms(mark):
    rooms = {path.stem for path in (ROOT / "compilers" / "marks" / mark).glob("[a-z]*")}
    assert rooms == {"mark", "options", "data", "layout", "text", "views"}
