import html
import json
import re

import jinja2
import liquid
import pytest
from click.testing import CliRunner
from markdown_it import MarkdownIt

import wakeline
from tests.support import HOSTILE, assert_valid
from wakeline.cli import cli
from wakeline.export.page import fragment
from wakeline.publish import hosts
from wakeline.publish.content import Content
from wakeline.publish.hosts import HOSTS
from wakeline.sources.synthetic.loyalty import loyalty_log

TITLE = "``` ]](x) |link=y}} {{x}} {% y %} {# z #} " + HOSTILE[0]
FLOW = {"title": TITLE, "transforms": ["sessionize", "loyalty-bin"], "mark": "flow"}


@pytest.fixture(scope="module")
def subject():
    return Content(wakeline.compile(FLOW, loyalty_log(60, 900, 4)[["user", "time"]]), "chart")


def tokens(embedding):
    return MarkdownIt().parse(embedding.snippet)


@pytest.mark.parametrize(
    ("host", "language"),
    [("mkdocs", "vegalite"), ("obsidian", "vega"), ("hedgedoc-2", "vega-lite")],
)
def test_a_fence_holds_the_whole_chart(subject, host, language):
    (fence,) = tokens(HOSTS[host](subject))
    expected = subject.chart.to_vega() if language == "vega" else subject.chart.to_vegalite()
    assert (fence.info, json.loads(fence.content)) == (language, expected)


@pytest.mark.full
def test_hedgedoc_gets_less_detail_to_fit_a_note():
    chart = wakeline.compile({"extends": "origin-destination"})
    assert len(chart.to_bytes(".vl.json")) > hosts.HEDGEDOC_NOTE
    embedding = HOSTS["hedgedoc-2"](Content(chart, "map"))
    assert 75_000 < len(embedding.snippet) < hosts.HEDGEDOC_NOTE
    assert_valid(json.loads(tokens(embedding)[0].content))
    assert "max-bytes" in chart.warnings[-1]


@pytest.mark.parametrize(
    ("host", "start"), [("gitlab", "```vegalite\n{"), ("wikijs", "```kroki\nvegalite\n{")]
)
def test_kroki_gets_a_fence_only_where_its_url_fits(subject, host, start, monkeypatch):
    length = hosts.kroki_length(subject.chart.to_bytes(".vl.json"))
    monkeypatch.setattr(hosts, "KROKI_URL", length)
    assert HOSTS[host](subject).snippet.startswith(start)
    monkeypatch.setattr(hosts, "KROKI_URL", length - 1)
    picture = HOSTS[host](subject)
    assert (picture.endings, f"{length:,} characters" in picture.advice) == (
        (".png", ".html"),
        True,
    )


def test_the_defaults_need_neither_vega_nor_an_html_macro(subject):
    assert tokens(HOSTS["hedgedoc"](subject))[1].children[0].attrs["src"] == "chart.png"
    assert HOSTS["confluence"](subject).snippet == subject.alt
    served = HOSTS["confluence"](Content(subject.chart, "chart", base="https://a.example/charts/"))
    assert (served.snippet, "iFrame" in served.advice) == (
        "https://a.example/charts/chart.html",
        True,
    )


@pytest.mark.parametrize("engine", [jinja2.Template, liquid.parse])
def test_template_engines_leave_snippets_as_they_are(subject, engine):
    snippets = [HOSTS[host](subject).snippet for host in HOSTS if "confluence" not in host]
    for snippet in [*snippets, fragment(subject.chart.to_vega(), runtime=False)]:
        assert engine(snippet).render(x="ran") == snippet


def test_alt_text_stays_text(subject):
    (image,) = tokens(HOSTS["github"](subject))[1].children
    assert (image.attrs["src"], html.unescape(image.content)) == ("chart.png", subject.alt)
    assert TITLE in subject.alt
    link = re.fullmatch(r"\[\[([^][{}]*)\]\]", HOSTS["mediawiki"](subject).snippet)
    assert html.unescape(link[1].split("|")[4]) == f"alt={subject.alt}"


@pytest.mark.full
def test_the_command_writes_what_a_page_needs(tmp_path, open_chart):
    loyalty_log(60, 900, 4).to_csv(tmp_path / "log.csv", index=False)
    (tmp_path / "my spec.yaml").write_text(json.dumps({**FLOW, "data": "log.csv"}))

    def embed(host):
        return CliRunner().invoke(cli, ["embed", str(tmp_path / "my spec.yaml"), "--for", host])

    assert "Did you mean 'confluence'" in embed("confluense").stderr
    macro, frame = embed("Confluence HTML").stdout, embed("notion").stdout
    assert {"my-spec.html", "my-spec.png"} < {path.name for path in tmp_path.iterdir()}
    (tmp_path / "wiki.html").write_text(f"<!doctype html>{macro}{macro}{frame}")
    page = open_chart(tmp_path / "wiki.html", index=1, height=4000)
    page.click_item("cells_0", t=1, source=0)
    assert page.signal("picks") != "|"
    page.page.frame_locator("iframe").locator(".wakeline .marks").wait_for()
    page.assert_inert()
