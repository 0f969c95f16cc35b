"""Wakeline works when it is installed away from the checkout. Nothing here uses the network."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

from tests.support import ROOT, program

FOLDERS = ["app", "compilers", "grammar", "sources", "specs", "transforms"]
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The working tree as a repository of its own, so that building leaves nothing in ours."""
    copy = tmp_path_factory.mktemp("source")
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "setup.py", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    git = [program("git"), "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]):
        run(*git, *step, cwd=copy)
    return copy


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(*PIP, "wheel", *OFFLINE, source, cwd=folder)
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_every_source_file_and_template(source, wheel):
    files = run("git", "ls-files", *FOLDERS, cwd=source).splitlines()
    expected = {f"wakeline/{name.removeprefix('app/')}" for name in files}
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected


@pytest.mark.full
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_new_then_compile_works_once_installed(origin, source, wheel, tmp_path):
    home = tmp_path / "environment"
    venv.create(home, symlinks=True)
    python, wakeline = home / "bin" / "python", home / "bin" / "wakeline"
    # A folder named in a .pth file lends its packages, but not the editable install of Wakeline.
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": home}))
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    wanted = wheel if origin == "wheel" else f"git+{source.as_uri()}"
    run(python, *PIP[1:], "install", "--ignore-installed", *OFFLINE, wanted, cwd=tmp_path)

    where = "import wakeline.grammar as g; print(g.__file__)"
    assert run(python, "-c", where, cwd=tmp_path).startswith(str(packages))
    run(wakeline, "new", "churn-by-plan", "first", cwd=tmp_path)
    assert json.loads(run(wakeline, "compile", "first/spec.yaml", cwd=tmp_path))["marks"]
