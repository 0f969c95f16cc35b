import json
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.support import HOSTILE
from wakeline.sources.synthetic.loyalty import loyalty_log

SPEC = "data: log.csv\ntransforms: [sessionize, loyalty-bin]\nmark: flow\nheight: 200\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "docs").mkdir()
    loyalty_log(60, 900, 4)[["user", "time"]].to_csv(tmp_path / "docs" / "log.csv", index=False)
    (tmp_path / "docs" / "ours.yaml").write_text(f"{SPEC}title: {json.dumps(HOSTILE[0])}\n")
    return tmp_path / "docs"


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def serving(folder):
    """The loopback URL of a folder."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
