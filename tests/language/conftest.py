import textwrap

import pytest
from click.testing import CliRunner

from wakeline.cli import cli

EVENTS = """user_id,ts,provider,country,amount
007,2024-01-01 10:00,no,NO,5
007,2024-01-01 10:10,on,NO,7
7,2024-01-08 11:00,1:30,SE,9
8,2024-01-09 11:00,2024-01-01,DK,11
8,2024-01-16 11:00,007,DK,13
"""
HEAD = """data: events.csv
fields: {user: user_id, time: ts}
"""
FLOW = """transforms: [sessionize, loyalty-bin]
mark: flow
"""


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file in a working folder that holds events.csv, and returns its path."""
    monkeypatch.chdir(tmp_path)

    def write(text, name="spec.yaml"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text), encoding="utf-8")
        return path.relative_to(tmp_path)

    write(EVENTS, "events.csv")
    return write


@pytest.fixture
def run():
    return lambda *arguments: CliRunner().invoke(cli, map(str, arguments), catch_exceptions=False)
