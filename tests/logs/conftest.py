from tests.tree.conftest import log

__all__ = ["log"]
