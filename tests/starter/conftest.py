import numpy as np
import pandas as pd
import pytest
import yaml
from click.testing import CliRunner

from wakeline.cli import cli
from wakeline.starter.profile import profile_of


def new(*arguments):
    return CliRunner().invoke(cli, ["new", *map(str, arguments)], catch_exceptions=False)


def written(folder):
    return yaml.safe_load((folder / "spec.yaml").read_text(encoding="utf-8"))


def bound(proposal):
    return {role: binding.names for role, binding in proposal.fields.items()}


class Draw:
    """Columns of a synthetic log."""

    rows = 600

    def __init__(self):
        self.random = np.random.default_rng(0)

    def among(self, *values):
        return self.random.choice(values, self.rows)

    def ids(self, prefix="u", count=40):
        return self.among(*(f"{prefix}{n:03}" for n in range(count)))

    def whole(self, low, high):
        return self.random.integers(low, high, self.rows)

    def money(self):
        return self.whole(100, 9000) / 100

    def times(self, days=120):
        return pd.Timestamp("2024-01-01") + pd.to_timedelta(self.whole(0, days * 86400), "s")


@pytest.fixture
def draw():
    return Draw()


@pytest.fixture
def saved(tmp_path):
    def save(columns, name="data.csv"):
        if isinstance(columns, str):
            (tmp_path / name).write_text(columns, encoding="utf-8")
        else:
            pd.DataFrame(columns).to_csv(tmp_path / name, index=False)
        return tmp_path / name

    return save


@pytest.fixture
def profiled(saved):
    return lambda *arguments: profile_of(saved(*arguments))
