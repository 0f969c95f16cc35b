"""A chart in a real marimo and a real Streamlit, on loopback, with their own calls turned off."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

pytestmark = pytest.mark.hosts

NOTEBOOK = """import marimo
app = marimo.App()

@app.cell
def _():
    import wakeline
    wakeline.compile("ours.yaml")
    return
"""
APP = """import streamlit as st, wakeline
st.altair_chart(wakeline.compile("ours.yaml").to_altair())
"""


@contextmanager
def shown(folder, chromium, *arguments):
    """The command's last argument is followed by its port."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    home = {f"XDG_{name}_HOME": str(folder) for name in ("CONFIG", "STATE")}
    environment = {**os.environ, **home, "MARIMO_SKIP_UPDATE_CHECK": "1"}
    server = subprocess.Popen(
        [sys.executable, "-m", *arguments, str(port)], cwd=folder, env=environment
    )
    try:
        while server.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.2)
        with chromium.new_page([], 1200, 900) as page:
            page.set_default_timeout(120_000)
            page.goto(f"http://127.0.0.1:{port}")
            yield page
    finally:
        server.terminate()
        server.wait()


def test_marimo_draws_a_chart(folder, chromium):
    (folder / "book.py").write_text(NOTEBOOK)
    options = ["--headless", "--no-token", "--host", "127.0.0.1", "--port"]
    with shown(folder, chromium, "marimo", "run", "book.py", *options) as page:
        chart = page.frame_locator("iframe").locator(".wakeline")
        chart.get_by_role("button", name="CSV").wait_for()
        assert chart.locator(".marks path").count() > 20
        assert page.locator("iframe").bounding_box()["height"] >= chart.bounding_box()["height"] - 2


def test_streamlit_draws_an_altair_chart(folder, chromium):
    (folder / "app.py").write_text(APP)
    options = ["--browser.gatherUsageStats=false", "--server.headless=true"]
    options += ["--server.fileWatcherType=none", "--server.address=127.0.0.1", "--server.port"]
    with shown(folder, chromium, "streamlit", "run", "app.py", *options) as page:
        page.locator(".marks .mark-symbol path").nth(20).wait_for(state="attached")
        assert not page.get_by_test_id("stException").count()
