"""What today's code gives for a frozen subject."""

import tempfile
from pathlib import Path

from tests.release import frozen, interface, tables


def observe(subject):
    """Today's facts, for each release that holds the subject."""
    releases = frozen.releases(subject)
    if subject.startswith("tables/"):
        charts = tables.compiled(releases, subject.removeprefix("tables/"))
        return {r: tables.observe(charts[r], frozen.expected(r, subject)) for r in releases}
    with tempfile.TemporaryDirectory() as folder:
        return dict.fromkeys(releases, interface.OBSERVERS[subject](Path(folder)))
