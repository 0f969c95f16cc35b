import http.client
import json
import signal
import subprocess
import sys
import threading
import time
from urllib.request import urlopen

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.support import HOSTILE
from wakeline import pipeline
from wakeline.preview.server import Preview
from wakeline.preview.session import Session
from wakeline.sources.synthetic.loyalty import loyalty_log

BASE = """\
params:
  period: {default: week, choices: [week, month]}
  least: {default: 0, min: 0, max: 20}
transforms: [sessionize, loyalty-bin: {period: $period}]
mark: {type: flow, min-branch: $least}
"""
SPEC = "extends: base.yaml\ndata: logs/*.csv\n"

expect.set_options(timeout=60_000)


@pytest.fixture
def spec(tmp_path):
    (tmp_path / "logs").mkdir()
    loyalty_log(40, 900, 6).to_csv(tmp_path / "logs" / "a.csv", index=False)
    (tmp_path / "base.yaml").write_text(BASE)
    (tmp_path / "spec.yaml").write_text(SPEC)
    return tmp_path / "spec.yaml"


@pytest.fixture
def serve():
    stop, threads = threading.Event(), []

    def serve(path):
        preview = Preview(Session(pipeline.Job(path)), 0)
        preview.session.poll()
        threads.append(threading.Thread(target=preview.run, args=(stop,)))
        threads[-1].start()
        return preview

    yield serve
    stop.set()
    for thread in threads:
        thread.join()


@pytest.mark.full
def test_only_what_changed_runs_again(spec):
    session = Session(pipeline.Job(spec))

    def after(path, text):
        path.write_text(text)
        session.poll()
        assert session.snapshot.error is None
        return session.snapshot

    first = after(spec, SPEC)
    session.poll()
    assert session.snapshot is first
    restyled = after(spec, SPEC + "mark: {return-within: 2}\ntheme: dark\n")
    assert restyled.reused
    assert restyled.chart.to_vega() == pipeline.compile_chart(pipeline.Job(spec)).to_vega()
    assert not after(
        spec.with_name("base.yaml"), BASE.replace("default: week", "default: month")
    ).reused
    more = after(
        spec.parent / "logs" / "b.csv", "user,time,provider,text,dwell\nx,2024-01-02,Aster,a,1\n"
    )
    assert len(more.chart.table("events")) == len(first.chart.table("events")) + 1


@pytest.mark.full
def test_the_page_follows_errors_and_params(spec, serve, open_chart):
    chart = open_chart(serve(spec).url)
    page = chart.page
    spec.write_text(f"{SPEC}theme: {json.dumps(HOSTILE[0])}\n")
    expect(page.locator("#error")).to_contain_text("spec.yaml:3:8: cannot read")
    expect(page.locator("#chart")).to_contain_text("Sessions a week")
    chart.assert_inert()

    spec.write_text(SPEC + "title: Mended\n")
    expect(page.locator("#chart")).to_contain_text("Mended")
    expect(page.locator("#error")).to_be_hidden()
    page.select_option("[name=period]", "month")
    expect(page.locator("#chart")).to_contain_text("Sessions a month")
    page.locator("[name=least]").fill("3")
    expect(page.locator("#chart")).to_contain_text("under 3 users start hidden")
    expect(page.locator("#status")).to_contain_text("without running the transforms")


@pytest.mark.full
def test_a_clicked_knot_is_labelled_and_learnt(tmp_path, serve, open_chart):
    (tmp_path / "spec.yaml").write_text("extends: fake-orders\nparams: {labels: labels.csv}\n")
    preview = serve(tmp_path / "spec.yaml")
    before = preview.session.snapshot.chart.table("events").set_index("id")["saliency"]
    chart = open_chart(preview.url)
    chart.click_item("knots", line=1)
    chart.page.get_by_role("button", name="Not salient").click()
    expect(chart.page.locator("#answer")).to_contain_text("added")
    labels = pd.read_csv(tmp_path / "labels.csv", dtype=str)
    assert len(set(labels["label"])) == 1
    after = preview.session.snapshot.chart.table("events").set_index("id")["saliency"]
    labelled = before.index.astype(str).isin(labels["id"])
    assert after[labelled].sum() < before[labelled].sum()


@pytest.mark.full
def test_a_tree_is_rerooted_at_a_clicked_page(tmp_path, serve, open_chart):
    (tmp_path / "spec.yaml").write_text("extends: landing-page-paths\n")
    preview = serve(tmp_path / "spec.yaml")
    chart = open_chart(preview.url)
    tree = preview.session.snapshot.chart.table("tree")
    root = tree[tree["depth"] == 2].nlargest(1, "clicks")["page"].item()
    chart.click_item("usage_targets", page=chart.signal("page_names").index(root))
    chart.page.get_by_role("button", name="Make it the root").click()
    expect(chart.page.locator("#status")).to_contain_text("without running the transforms")
    tree = preview.session.snapshot.chart.table("tree")
    assert tree["page"][tree["parent"].isna()].tolist() == [root]


def ask(preview, method, route, body=None, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", preview.server_port, timeout=30)
    headers = {"Content-Type": "application/json", **headers}
    connection.request(method, route, body and json.dumps(body), headers)
    status = connection.getresponse().status
    connection.close()
    return status


def test_it_serves_only_its_own_routes_to_its_own_page(spec, serve):
    preview = serve(spec)
    assert preview.server_address[0] == "127.0.0.1"
    assert ask(preview, "GET", "/chart") == 200
    for route in ("/spec.yaml", "/logs/a.csv", "/../base.yaml", "/server.py"):
        assert ask(preview, "GET", route) == 404
    change = {"name": "period", "value": "month"}
    foreign = [{"Host": "wiki.example"}, {"Origin": "http://wiki.example"}, {"Origin": "null"}]
    for headers in [*foreign, {"Sec-Fetch-Site": "cross-site"}]:
        assert ask(preview, "GET", "/chart", **headers) == 403
        assert ask(preview, "POST", "/param", change, **headers) == 403
    assert ask(preview, "POST", "/param", {"name": "data", "value": "other.csv"}) == 400
    assert ask(preview, "POST", "/param", change, **{"Content-Type": "text/plain"}) == 400
    assert ask(preview, "POST", "/label", {"knot": {}, "salient": True, "drawn": 1}) == 400
    assert preview.session.overrides == {}
    assert ask(preview, "POST", "/param", change, Origin=preview.url.rstrip("/")) == 200


@pytest.mark.full
def test_the_command_stops_cleanly(spec, tmp_path_factory, monkeypatch):
    scratch = tmp_path_factory.mktemp("scratch")
    monkeypatch.setenv("TMPDIR", str(scratch))
    command = [sys.executable, "-m", "wakeline", "serve", spec, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        url = server.stdout.readline().split()[-3]
        while not json.load(urlopen(f"{url}state", timeout=30))["revision"]:
            time.sleep(0.1)
        assert list(scratch.iterdir())
        server.send_signal(signal.SIGTERM)
        assert server.wait(30) == 0
    assert list(scratch.iterdir()) == []
