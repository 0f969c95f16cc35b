import pytest

from wakeline.cache import identity
from wakeline.sources.read import Reader
from wakeline.sources.synthetic.loyalty import loyalty_log


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The cache, turned on."""
    monkeypatch.setenv("WAKELINE_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("WAKELINE_CACHE_SIZE", "200MB")
    monkeypatch.setattr(identity, "_IMPORTED", 2**63)  # whatever is edited while tests run
    return tmp_path / "cache" / "tables"


@pytest.fixture
def reads(monkeypatch):
    """The name of each source whose rows are read."""
    names, read = [], Reader.read

    def noting(self, *arguments):
        names.append(self.header().name)
        return read(self, *arguments)

    monkeypatch.setattr(Reader, "read", noting)
    return names


@pytest.fixture(scope="session")
def log():
    rows = loyalty_log(60, 2_000, 5)
    return rows.astype({"user": "Int64"}).assign(user=lambda r: r["user"].mask(r.index == 7))


@pytest.fixture
def spec(tmp_path, log):
    """A small flow, with one row that has no user."""
    log.to_csv(tmp_path / "log.csv", index=False)
    return {
        "data": str(tmp_path / "log.csv"),
        "transforms": ["sessionize", {"loyalty-bin": {"period": "week"}}],
        "mark": {"type": "flow", "views": ["switches"]},
    }
