"""The gallery, opened in Chromium."""

import re

import pytest
import yaml
from click.testing import CliRunner

from tests.publish.conftest import SPEC, serving
from tests.support import HOSTILE
from wakeline.cli import cli
from wakeline.publish.redact import redacted


@pytest.mark.full
def test_a_gallery_of_a_teams_folder(folder, open_chart):
    (folder / "ours.md").write_text(f"Look at the *top* layer. {HOSTILE[0]}")
    (folder / "template.yaml").write_text("mark: flow\n")
    (folder / "broken.yaml").write_text(SPEC.replace("flow", "flwo"))
    site = folder / "site"
    result = CliRunner().invoke(cli, ["gallery", str(folder), "-o", str(site)])
    assert (result.exit_code, "broken.yaml:3:7: unknown mark" in result.stderr) == (2, True)
    assert [path.name for path in site.iterdir() if path.is_dir()] == ["ours"]
    for page in site.rglob("index.html"):
        targets = re.findall(
            r'<(?:a|img|link|script)[^<>]* (?:href|src)="(?!data:)([^"]+)"', page.read_text()
        )
        assert len(targets) >= 3
        assert [target for target in targets if not (page.parent / target).is_file()] == []

    chart = open_chart(site / "ours" / "index.html")
    chart.click_item("cells_0", t=1, source=0)
    assert chart.signal("picks") != "|"
    assert chart.page.locator("section em").inner_text() == "top"
    assert chart.page.locator("section > pre").inner_text().startswith(SPEC)
    chart.assert_inert()
    chart.page.get_by_text("All charts").click()
    assert chart.page.locator(".card h2").inner_text() == HOSTILE[0]


def test_a_gallery_publishes_no_secret_from_a_url(folder, tmp_path):
    with serving(folder) as url:
        (folder / "ours.yaml").write_text(
            "# before: https://ann:s3cret1@a.example/log.csv\nparams: {key: s3cret2}\n"
            + SPEC.replace("log.csv", f"{url}/log.csv?sig=s3cret3&key=$key")
        )
        result = CliRunner().invoke(cli, ["gallery", str(folder), "-o", str(tmp_path / "site")])
    assert (result.exit_code, "may be secret" in result.stderr) == (0, True)
    published = [path for path in (tmp_path / "site").rglob("*") if path.is_file()]
    assert [path.name for path in published if b"s3cret" in path.read_bytes()] == []
    assert "/log.csv?sig=REDACTED" in (tmp_path / "site" / "ours" / "ours.yaml").read_text()


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("https://a.example/online-retail-2011-q1.csv?raw=true", None),
        ("https://a.example/d/2PACX-1vQx7Zk3fTq9LmB/pub", "https://a.example/d/REDACTED/pub"),
        ("https://a.example/a?abc==#def", "https://a.example/a?REDACTED#REDACTED"),
        ("sc://a.example:443/;token=abc", "sc://a.example:443/;token=REDACTED"),
        ('"https://a.example/a?key=ab\\\n  cd"', "https://a.example/a?key=REDACTED"),
        (">\n  https://ann:p@ss@a.example/a", "https://a.example/a"),
    ],
)
def test_what_is_hidden_of_a_url(written, shown):
    spec = yaml.safe_load(redacted(f"url: {written}\nmark: flow\n", {}))
    assert spec == {"url": shown or written, "mark": "flow"}
