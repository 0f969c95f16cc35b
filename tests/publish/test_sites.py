"""The gallery and a real MkDocs build, opened in Chromium."""

import json
import re
import subprocess
import sys

import pytest
from click.testing import CliRunner

from tests.support import HOSTILE
from wakeline.cli import cli
from wakeline.sources.synthetic.loyalty import loyalty_log

SPEC = "data: log.csv\ntransforms: [sessionize, loyalty-bin]\nmark: flow\nheight: 200\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "docs").mkdir()
    loyalty_log(60, 900, 4)[["user", "time"]].to_csv(tmp_path / "docs" / "log.csv", index=False)
    (tmp_path / "docs" / "ours.yaml").write_text(f"{SPEC}title: {json.dumps(HOSTILE[0])}\n")
    return tmp_path / "docs"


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


def build(folder, page):
    (folder / "loyalty.md").write_text(page)
    theme = "theme: {name: readthedocs, highlightjs: false}"
    (folder.parent / "mkdocs.yml").write_text(f"site_name: Wiki\nplugins: [wakeline]\n{theme}\n")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict"]
    return subprocess.run(command, cwd=folder.parent, capture_output=True, text=True)


def test_mkdocs_compiles_fences(folder, open_chart):
    example = "````\n```wakeline\nnot compiled\n```\n````"
    result = build(
        folder, f"# Loyalty\n\n```wakeline\n{SPEC}```\n\n{example}\n\n~~~wakeline\nours.yaml\n~~~\n"
    )
    assert result.returncode == 0, result.stderr
    chart = open_chart(folder.parent / "site" / "loyalty" / "index.html", index=1, height=2000)
    assert chart.page.locator(".wakeline .marks").count() == 2
    assert chart.page.locator("script[src*=wakeline]").count() == 1
    assert "not compiled" in chart.page.locator("pre").inner_text()
    chart.click_item("cells_0", t=1, source=0)
    assert chart.signal("picks") != "|"
    chart.assert_inert()


def test_mkdocs_points_at_the_line_of_the_page(folder):
    result = build(folder, f"---\ntitle: x\n---\n\nText\n\n```wakeline\n{SPEC}theme: drak\n```\n")
    assert result.returncode != 0
    assert "loyalty.md:12:8: `theme` cannot be 'drak'" in result.stderr
    assert "Traceback" not in result.stderr
