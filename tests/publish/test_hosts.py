"""Real hosts: sites built by their own tools and opened in Chromium, and a Jupyter kernel."""

import os
import subprocess
import sys

import pytest

from tests.publish.conftest import SPEC, serving

pytestmark = pytest.mark.hosts

TITLE = "Who stays {{x}} {% y %}"
QUOTED = "".join(f"> {line}\n" for line in f'```wakeline title="{TITLE}"\n{SPEC}```'.split("\n"))
MATERIAL = "theme: {name: material, font: false, features: [navigation.instant]}\n"
EXTENSION = "markdown_extensions: [pymdownx.superfences, wakeline.markdown]\n"


def run(folder, *command):
    command = [sys.executable, "-m", *command]
    return subprocess.run(command, cwd=folder.parent, capture_output=True, text=True)


def build(folder, tool, settings, page):
    (folder / "index.md").write_text("# Home\n\n[To the charts](loyalty.md)\n")
    (folder / "loyalty.md").write_text(page)
    (folder.parent / "mkdocs.yml").write_text(f"site_name: Wiki\n{settings}")
    return run(folder, tool, "build", *["--strict"] * (tool == "mkdocs"))


def assert_alive(chart):
    chart.click_item("cells_0", t=1, source=0)
    assert chart.signal("picks") != "|"
    chart.assert_inert()


def test_the_plugin_in_a_plain_theme(folder, open_chart):
    example = "````\n```wakeline\nnot compiled\n```\n````"
    page = f"# Loyalty\n\n{QUOTED}\n{example}\n\n~~~wakeline\nours.yaml\n~~~\n"
    settings = "plugins: [wakeline]\ntheme: {name: readthedocs, highlightjs: false}\n"
    result = build(folder, "mkdocs", settings, page)
    assert result.returncode == 0, result.stderr
    site = folder.parent / "site"
    chart = open_chart(site / "loyalty" / "index.html", index=1, height=2000)
    assert TITLE in chart.page.locator("blockquote .marks").text_content()
    assert chart.page.locator("script[src*=wakeline]").count() == 1
    assert "not compiled" in chart.page.locator("pre").inner_text()
    assert len(list(site.glob("assets/wakeline/*.png"))) == 2
    assert_alive(chart)


def test_mkdocs_points_at_the_line_of_the_page(folder):
    page = f"---\ntitle: x\n---\n\nText\n\n```wakeline\n{SPEC}theme: drak\n```\n"
    result = build(folder, "mkdocs", "plugins: [wakeline]\n", page)
    assert result.returncode != 0
    assert "loyalty.md:12:8: `theme` cannot be 'drak'" in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize(
    ("tool", "settings"),
    [
        ("mkdocs", f"{MATERIAL}plugins: [search, wakeline]\n"),
        ("mkdocs", MATERIAL + EXTENSION),
        ("zensical", MATERIAL + EXTENSION),
    ],
    ids=["material-plugin", "material-extension", "zensical"],
)
def test_charts_are_drawn_when_a_site_changes_pages_without_loading(
    folder, chromium, tool, settings
):
    site, problems = folder.parent / "site", []
    with serving(site) as url:
        result = build(folder, tool, f"site_url: {url}/\n{settings}", f"# Loyalty\n\n{QUOTED}")
        assert result.returncode == 0, result.stderr
        (index,) = site.rglob("search*.json")
        assert index.stat().st_size < 10_000  # neither the data nor the runtime
        with chromium.new_page(problems, 1300, 900) as page:
            page.goto(url, wait_until="networkidle")
            page.evaluate("window.stayed = true")
            for _ in range(2):
                page.get_by_text("To the charts").click()
                assert TITLE in page.locator("blockquote .wakeline .marks").text_content()
                page.locator(".wakeline .cells_0 path").last.hover(force=True)
                page.get_by_role("tooltip").filter(has_text="users").wait_for()
                page.go_back()
            assert page.evaluate("window.stayed")
    assert problems == []


def test_sphinx_draws_the_directive_and_gives_other_builders_a_picture(folder, open_chart):
    (folder / "conf.py").write_text('extensions = ["myst_parser", "wakeline.sphinx"]')
    spec = "".join(f"   {line}\n" for line in SPEC.splitlines())
    (folder / "index.rst").write_text(
        f"Users\n=====\n\n.. wakeline::\n   :title: {TITLE}\n\n{spec}\n.. toctree::\n\n   more\n"
    )
    (folder / "more.md").write_text("# More\n\n```{wakeline} ours.yaml\n```\n")
    result = run(folder, "sphinx", "-W", "docs", "site")
    assert result.returncode == 0, result.stderr
    assert "data-spec" in (folder.parent / "site" / "more.html").read_text()
    chart = open_chart(folder.parent / "site" / "index.html")
    assert TITLE in chart.element.text_content()
    assert_alive(chart)

    (folder / "more.md").write_text(f"# More\n\n```{{wakeline}}\n{SPEC}theme: drak\n```\n")
    result = run(folder, "sphinx", "-b", "latex", "docs", "book")
    assert "more.md:8:8: `theme` cannot be 'drak'" in result.stderr
    (book,) = (folder.parent / "book").glob("*.tex")
    assert r"\sphinxincludegraphics" in book.read_text()
    assert len(list((folder.parent / "book").glob("*.png"))) == 1


def test_a_jupyter_kernel_without_ipywidgets_shows_a_chart(folder, open_chart, tmp_path_factory):
    from jupyter_client import KernelManager

    outputs, sockets = [], tmp_path_factory.mktemp("k") / "k"
    manager = KernelManager(transport="ipc", ip=str(sockets))
    manager.kernel_spec.argv[0] = sys.executable
    manager.start_kernel(cwd=folder, env={**os.environ, "IPYTHONDIR": str(sockets.parent)})
    client = manager.client()
    try:
        client.start_channels()
        client.wait_for_ready(120)
        code = "import sys; sys.modules['ipywidgets'] = None\nimport wakeline\n"
        reply = client.execute_interactive(
            code + "wakeline.compile('ours.yaml')", output_hook=outputs.append, timeout=200
        )
    finally:
        client.stop_channels()
        manager.shutdown_kernel()
    assert reply["content"]["status"] == "ok", reply["content"].get("evalue")
    (shown,) = (out["content"]["data"] for out in outputs if out["msg_type"] == "execute_result")
    assert shown["application/vnd.vega.v5+json"]["marks"]
    (folder / "cell.html").write_text(f"<!doctype html>{shown['text/html']}")
    assert_alive(open_chart(folder / "cell.html"))
