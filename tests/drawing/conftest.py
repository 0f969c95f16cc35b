"""The shared parts of drawing are tested through the example package, which uses them all."""

import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.support import ROOT
from wakeline.compilers import MARKS
from wakeline.transforms import TRANSFORMS

SPEC = {"fields": {"channel": "how"}, "transforms": ["tally"], "mark": "bars"}


def contacts():
    """Synthetic: 2024, by three channels."""
    rng = np.random.default_rng(0)
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.triangular(0, 230, 366, 30_000), "D")
    how = rng.choice(["Phone", "Chat", "Post"], len(days), p=[0.6, 0.3, 0.1])
    return pd.DataFrame({"time": days.floor("s"), "how": how})


@pytest.fixture(scope="session")
def example_package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example")
    source = shutil.copytree(ROOT / "examples" / "bars", folder / "source")
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]
    install = [
        sys.executable,
        "-m",
        "pip",
        "install",
        *offline,
        "--target",
        folder / "site",
        source,
    ]
    subprocess.run(install, check=True, capture_output=True)
    return folder / "site"


def forget_packages():
    for vocabulary in (MARKS, TRANSFORMS):
        vars(vocabulary).pop("_installed", None)


@pytest.fixture
def bars(example_package, monkeypatch):
    """Compiles the example's mark with these keys, or from the text of a spec file."""
    monkeypatch.syspath_prepend(example_package)
    forget_packages()
    frame = contacts()
    yield lambda path=None, data=frame, **keys: wakeline.compile(path or {**SPEC, **keys}, data)
    forget_packages()
