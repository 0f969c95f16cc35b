"""What a test needs from outside the checkout. Where it is absent, the test skips and says why."""

import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
NO_SHARED = "needs ../shared beside the checkout"


def shared(relative):
    """A file or folder under `shared`, beside the checkout."""
    path = ROOT.parent / "shared" / relative
    if not (ROOT.parent / "shared").exists():
        pytest.skip(NO_SHARED)
    if not path.exists():
        pytest.skip(f"needs ../shared/{relative} beside the checkout")
    return path


def npm_package(name):
    """The folder of one of the packages in package.json."""
    path = ROOT / "node_modules" / name
    if not path.exists():
        pytest.skip(f"needs the npm package {name}; `make test` installs it")
    return path


def program(*names):
    """The path of the first of these programs that is installed, as in `program("java")`."""
    for name in names:
        if found := shutil.which(name):
            return found
    pytest.skip(f"needs {names[0]} on the PATH; .ci/run installs it")
