from dataclasses import dataclass

import pandas as pd
import pytest

from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.options import validate
from wakeline.grammar.source import Source
from wakeline.sources.engines.duck import DuckEngine
from wakeline.sources.read import Reader, Reading
from wakeline.sources.sql import INSTANT, ROW, col, sql


@dataclass
class Result:
    reading: Reading
    report: Diagnostics

    def __getitem__(self, name):
        table = self.reading.table
        query = sql("select $c from $t order by $row", c=col(name), t=table, row=col(ROW))
        return [value for (value,) in table.engine.rows(query)]

    @property
    def rows(self):
        return self.reading.table.engine.rows(self.reading.table.export())

    @property
    def columns(self):
        return self.reading.table.columns

    @property
    def places(self):
        return [self.reading.locate(row) for row in self[ROW]]

    @property
    def utc(self):
        return [str(pd.Timestamp(micros, unit="us")) for micros in self[INSTANT]]

    @property
    def warnings(self):
        return "\n".join(self.report.warnings)

    @property
    def guesses(self):
        return "\n".join(self.report.guesses)


@pytest.fixture(scope="package")
def duck():
    engine = DuckEngine()
    yield engine
    engine.close()


@pytest.fixture
def read(duck, tmp_path):
    """Read text or bytes as the file `name`, a table in memory, or what the options name."""

    def read(content=None, kinds=None, clock=(), name="log.csv", preview=False, **options):
        frame = None
        if isinstance(content, str | bytes):
            options["path"] = tmp_path / name
            options["path"].write_bytes(content.encode() if isinstance(content, str) else content)
        else:
            frame = content
        report = Diagnostics()
        reader = Reader(validate(Source, options), duck, report, frame)
        return Result((reader.preview if preview else reader.read)(kinds or {}, clock), report)

    return read


@pytest.fixture
def column(read):
    """Read some values as the column `x`."""

    def column(values, kind="any", delimiter=",", **options):
        text = f"n{delimiter}x\n" + "".join(f'r{i}{delimiter}"{v}"\n' for i, v in enumerate(values))
        return read(text, {"x": kind}, ["x"] if kind == "time" else [], **options)

    return column


@pytest.fixture
def refusal():
    def refusal(function, *arguments, **options):
        with pytest.raises(WakelineError) as caught:
            function(*arguments, **options)
        return str(caught.value)

    return refusal
