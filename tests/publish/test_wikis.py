"""What `publish` promises on every wiki, and what it does when a server misbehaves."""

import html
import re
import secrets
from contextlib import closing

import pytest
from markdown_it import MarkdownIt

import wakeline
from tests.publish import real_wikis, standins
from tests.publish.standins import TOKEN, parse_storage
from tests.support import HOSTILE
from wakeline.grammar.errors import WakelineError
from wakeline.publish import client
from wakeline.publish.client import Credentials
from wakeline.publish.content import Content, Section, one_line
from wakeline.publish.errors import PageRefused, Refused, Unavailable
from wakeline.publish.markup import Markdown, Storage
from wakeline.publish.update import update
from wakeline.publish.wikis import open_wiki
from wakeline.sources.synthetic.loyalty import loyalty_log

SERVED = ["cloud", "data-center", "gitlab"]
ALL = [*SERVED, "git", pytest.param("mediawiki", marks=pytest.mark.hosts)]
on_every_wiki = pytest.mark.parametrize("site", ALL, indirect=True)
on_stand_ins = pytest.mark.parametrize("site", SERVED, indirect=True)
MARKUP = [
    *("[[Main Page]] {{Delete}} ~~~~ '''b''' __TOC__ |x]]", "</nowiki><b>x</b>", "# a *b* _c_"),
    *("[a](b) ![c](d) @all www.example.com https://example.com", "1. one", "- two", "= three ="),
    *("<!-- wakeline-ours-end -->", '<ac:structured-macro ac:name="html"/>', "Rose 5% in 2024."),
]


@pytest.fixture(scope="module")
def charts():
    spec = {"transforms": ["sessionize", "loyalty-bin"], "mark": "flow", "width": 400}
    return [wakeline.compile(spec, loyalty_log(60, rows, 4)) for rows in (900, 700)]


@pytest.fixture(scope="module")
def old(charts):
    return Content(charts[0], "ours", "1 Mar 2024")


@pytest.fixture(scope="module")
def new(charts):
    return Content(charts[1], "ours", "8 Mar 2024")


@pytest.fixture(scope="module")
def mediawiki(tmp_path_factory):
    with closing(real_wikis.MediaWiki(tmp_path_factory.mktemp("mediawiki"))) as wiki:
        yield wiki


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    found, back_off = [], client.back_off

    def noted(*arguments):
        with monkeypatch.context() as patch:
            patch.setattr(client.time, "sleep", found.append)
            back_off(*arguments)

    monkeypatch.setattr(client, "back_off", noted)
    return found


@pytest.fixture
def site(request, tmp_path):
    kind = request.param
    if kind == "mediawiki":
        site = request.getfixturevalue(kind)
    elif kind == "git":
        site = real_wikis.Repository(tmp_path)
    else:
        site = standins.GitLab() if kind == "gitlab" else standins.Confluence(kind == "cloud")
    if kind != "mediawiki":
        request.addfinalizer(site.close)
    site.host = "confluence" if kind in ("cloud", "data-center") else kind
    site.title = f"Who stays {secrets.token_hex(3)}"
    return site


def opened(site, token=None):
    credentials = Credentials(site.user, token or getattr(site, "token", TOKEN))
    return closing(open_wiki(site.host, site.url, credentials))


def publish(site, content, dry_run=False, token=None):
    with opened(site, token) as wiki:
        return update(wiki, site.title, content, dry_run)


def text_of(site):
    return site.history(site.title)[-1]


@pytest.mark.full
@on_every_wiki
def test_it_creates_updates_and_keeps_what_people_wrote(site, old, new):
    assert publish(site, old, dry_run=True).action == "created" and not site.history(site.title)
    assert publish(site, old).action == "created"
    assert publish(site, old).action == "unchanged"
    (first,) = site.history(site.title)
    assert "Data up to 1 Mar 2024" in first and site.has_file(old.file_name(".png"))
    assert old.sections[0].findings[0][:12] in first.split(".png")[-1]

    site.edit(site.title, f"<p>Above</p>\n{first}\n<p>Below</p>")
    assert publish(site, old).action == "unchanged"
    planned = publish(site, new, dry_run=True)
    assert any(re.match(r"\+.*8 Mar 2024", line) for line in planned.changes)
    assert len(site.history(site.title)) == 2
    assert publish(site, new).action == "updated" and len(site.history(site.title)) == 3
    text = text_of(site)
    assert text.startswith("<p>Above</p>\n") and text.endswith("\n<p>Below</p>")
    assert new.file_name(".png") in text and old.file_name(".png") not in text


@on_every_wiki
def test_an_edit_made_meanwhile_is_kept(site, old, new):
    publish(site, old)
    with opened(site) as wiki:
        # GitLab cannot refuse a stale write, so there the edit comes during the upload.
        step = "upload" if site.host == "gitlab" else "write"
        original = getattr(wiki, step)

        def late(*arguments):
            setattr(wiki, step, original)
            site.edit(site.title, text_of(site) + "\n<p>Meanwhile</p>")
            original(*arguments)

        setattr(wiki, step, late)
        assert update(wiki, site.title, new).action == "updated"
    assert "Meanwhile" in text_of(site) and "8 Mar 2024" in text_of(site)
    assert site.has_file(new.file_name(".png"))


@pytest.mark.full
@on_every_wiki
def test_two_charts_share_a_page_and_a_lost_marker_stops_one(site, old, new):
    site.edit(site.title, "<p>Ours</p>")
    publish(site, old), publish(site, Content(new.chart, "ours-2"))
    assert all(part in text_of(site) for part in ("<p>Ours</p>", "ours-start", "ours-2-end"))
    site.edit(site.title, broken := text_of(site).replace("wakeline-ours-end", "gone"))
    with pytest.raises(PageRefused, match="has 1 and 0"):
        publish(site, new)
    assert text_of(site) == broken


@on_every_wiki
def test_users_text_stays_text(site, old):
    content, texts = Content(old.chart, "ours"), [one_line(text) for text in HOSTILE + MARKUP]
    vars(content).update(sections=[Section(MARKUP[0], texts)], _png=old.file(".png"))
    content._vega["description"] = " ".join(texts)
    publish(site, content)
    assert publish(site, content).action == "unchanged"
    if site.host == "mediawiki":
        shown = site.api("parse", page=site.title)["text"]
    elif site.host == "confluence":
        shown = text_of(site)
    else:
        shown = MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(text_of(site))
    items = re.findall(r"<li>(.*?)</li>", shown)
    assert [html.unescape(item).replace("\xa0", " ") for item in items] == texts
    assert not any("<" in item for item in items)
    assert len(re.findall("<img |<ac:image ", shown)) == 1


@pytest.mark.parametrize("site", [*SERVED, ALL[-1]], indirect=True)
def test_a_wrong_token_is_refused_and_not_repeated(site, old):
    with pytest.raises(Refused, match="WAKELINE_TOKEN") as refusal:
        publish(site, old, token="wrong-t0ken")
    assert "wrong-t0ken" not in str(refusal.value) and "Basic Ym90" not in str(refusal.value)


@on_stand_ins
@pytest.mark.parametrize("method", ["POST", "PUT"])
def test_a_failed_run_leaves_the_old_page_and_its_picture(site, method, old, new):
    publish(site, old)
    files = dict(site.files)
    site.intercept = lambda request: (503, {}) if request.method == method else None
    with pytest.raises(Unavailable, match="503"):
        publish(site, new)
    assert len(site.history(site.title)) == 1 and files.items() <= site.files.items()


@on_stand_ins
def test_it_waits_as_long_as_it_is_told(site, old, waits):
    limited = (429, {}, ("Retry-After", "40"))
    site.intercept = lambda request: limited if len(site.requests) % 3 == 0 else None
    assert publish(site, old).action == "created" and set(waits) == {40}
    site.intercept = lambda request: (429, {}, ("Retry-After", "Fri, 01 Jan 2100 00:00:00 GMT"))
    with pytest.raises(Unavailable, match="asks to wait"):
        publish(site, old)


def test_mediawiki_is_left_alone_while_it_lags(old, waits):
    with closing(standins.StandIn()) as site:
        site.host, site.url, site.user, site.title = "mediawiki", site.origin, "", "Page"
        site.intercept = lambda request: (200, {"error": {"code": "maxlag"}})
        with pytest.raises(Unavailable, match="maxlag"):
            publish(site, old)
    assert len(waits) == 5 and min(waits) >= 5


@on_stand_ins
def test_a_write_whose_answer_is_lost_is_not_made_twice(site, old, new):
    seen = set()

    def lose_the_answer(request):
        key = request.method, request.path, len(request.body)
        if request.method != "GET" and key not in seen:
            seen.add(key)
            site.answer(request)
            if request.method == "PUT":
                site.edit(site.title, text_of(site) + "<p>Meanwhile</p>")
            return 502, {}

    site.intercept = lose_the_answer
    assert [publish(site, one).action for one in (old, new)] == ["created", "updated"]
    assert len(site.history(site.title)) == 3 and "Meanwhile" in text_of(site)


@on_stand_ins
@pytest.mark.parametrize("host", [None, "git"])
def test_the_token_follows_no_redirect_and_no_proxy(site, host, old, monkeypatch):
    with closing(standins.GitLab()) as other:
        for name in ("http_proxy", "HTTP_PROXY"):
            monkeypatch.setenv(name, other.origin)
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        site.host = host or site.host
        site.intercept = lambda request: (307, {}, ("Location", other.origin + request.path))
        with pytest.raises(Refused, match=r"redirects|307"):
            publish(site, old)
        assert other.requests == []
    assert site.requests[0].headers["authorization"] or site.requests[0].headers["private-token"]


@pytest.mark.parametrize("host", ["confluence", "mediawiki", "gitlab", "github"])
@pytest.mark.parametrize("start", ["http://wiki.invalid", f"https://me:{TOKEN}@wiki.invalid"])
def test_an_unsafe_address_is_refused_before_anything_is_sent(host, start):
    with pytest.raises(WakelineError, match=r"in clear|take the login out") as refusal:
        open_wiki(host, f"{start}/spaces/DATA", Credentials("me", TOKEN))
    assert TOKEN not in str(refusal.value)


@pytest.mark.parametrize("site", ["data-center"], indirect=True)
def test_the_html_macro_holds_the_live_chart_under_a_parent(site, old):
    site.host, site.url = "confluence-html", f"{site.origin}/wiki/spaces/DATA/pages/42/Reports"
    assert [publish(site, old).action for _ in range(2)] == ["created", "unchanged"]
    assert parse_storage(text_of(site)).find(".//{ac}plain-text-body").text == old.fragment
    assert site.parents == {site.title: [{"id": "42"}]} and not site.files


@pytest.mark.parametrize("site", ["git"], indirect=True)
def test_a_repository_keeps_only_files_that_a_page_uses(site, old, new):
    publish(site, old)
    site.edit("Notes", f"![](wakeline/{old.file_name('.png')})")
    publish(site, new)
    assert site.has_file(old.file_name(".png")) and not site.has_file(old.file_name(".html"))
    site.title = "../outside"
    with pytest.raises(PageRefused):
        publish(site, new)


def test_text_beside_an_anchor_is_kept_and_anchors_share_a_container():
    storage = Storage()
    start, end = (storage.marker("a", side) for side in ("start", "end"))
    page = f"<h2>Mine {start}</h2><p>old</p><p><em>{end} too</em></p>"
    assert storage.spliced(page, "a", "<p>new</p>") == page.replace("old", "new")
    with pytest.raises(PageRefused, match="different"):
        storage.spliced(f"<tr><td><p>{start}</p></td><td><p>{end}</p></td></tr>", "a", "")


def test_markdown_stays_searchable_and_mentions_nobody():
    plain = "Returns fell from 62% to 41% (of 1,204) in 2024. It's 3.5: less."
    assert Markdown().escape(plain) == plain
    assert Markdown().escape("@all #1 !2 ~bug %v1") == r"\@all \#1 \!2 \~bug \%v1"
