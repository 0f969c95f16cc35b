import pytest

from wakeline.sources.engines.base import Engine


@pytest.fixture
def moved(monkeypatch):
    """The size of each table that passes between an engine and Python, in either direction."""
    sizes = []

    def watch(method, size):
        original = getattr(Engine, method)

        def watched(engine, *arguments):
            result = original(engine, *arguments)
            sizes.append(size(result, *arguments))
            return result

        monkeypatch.setattr(Engine, method, watched)

    watch("rows", lambda rows, query: len(rows))
    watch("frame", lambda frame, query: len(frame))
    watch("batches", lambda batches, query: pytest.fail("only an export reads a whole table"))
    watch("load", lambda table, label, frame, order=(): len(frame))
    return sizes
