import pandas as pd
import pytest

from wakeline import pipeline

BROWSER = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"
WALK = [{"sessionize": {}}, {"paths": {}}]


def run(data, transforms=(), mark=None, frame=None, **keys):
    """The tables of a spec, without a picture. With a `mark`, its tables too."""
    if isinstance(data, pd.DataFrame):
        data, frame = None, data
    spec = {"transforms": list(transforms), "mark": {"type": "tree", **(mark or {})}, **keys}
    job = pipeline.Job({**spec, **({"data": data} if data else {})}, frame)
    plan = pipeline.validate(pipeline.load(job), job)
    result = pipeline.transform(plan, pipeline.read(plan))
    return result if mark is None else pipeline.prepare(plan, result)


def rows(data, table, *columns):
    frame = data.tables[table].frame()[list(columns)].astype(object)
    return [tuple(row) for row in frame.where(frame.notna(), None).to_numpy().tolist()]


def line(page="/", second=0, address="10.0.0.1", referrer="-", agent=BROWSER, **rest):
    time = pd.Timestamp("2024-03-05") + pd.Timedelta(seconds=second)
    request = f"{rest.get('method', 'GET')} {page} HTTP/1.1"
    return (
        f'{address} - - [{time:%d}/Mar/2024:{time:%H:%M:%S} +0000] "{request}" '
        f'{rest.get("status", 200)} 512 "{referrer}" "{agent}"'
    )


@pytest.fixture
def log(tmp_path):
    """Writes lines as an access log, and returns the `data` that reads it."""

    def write(*lines, **options):
        path = tmp_path / "access.log"
        path.write_bytes(b"".join((x if type(x) is bytes else x.encode()) + b"\n" for x in lines))
        return {"path": str(path), "format": "access-log", **options}

    return write
