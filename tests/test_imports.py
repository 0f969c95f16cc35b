"""Imports run one way: app -> compilers -> transforms -> sources -> grammar."""

import ast
import re
from importlib.util import resolve_name

import pytest

from tests.support import ROOT

LAYERS = ["grammar", "sources", "transforms", "compilers", "app"]


def layers_imported(source, package):
    for node in ast.walk(ast.parse(source)):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{module}.{alias.name}" for alias in node.names]
        for name in names:
            top, folder, *_ = [*name.split("."), ""]
            if top == "wakeline" and folder != "specs":  # templates: data, with no code
                yield folder if folder in LAYERS else "app"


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
