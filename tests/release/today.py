"""What today's code gives for a frozen subject."""

import tempfile
from pathlib import Path

from tests.release import frozen, interface, tables


def observe(subject):
    if subject.startswith("tables/"):
        chart = tables.compiled(subject.removeprefix("tables/"))
        return tables.observe(chart, frozen.expected(subject))
    with tempfile.TemporaryDirectory() as folder:
        return interface.OBSERVERS[subject](Path(folder))
