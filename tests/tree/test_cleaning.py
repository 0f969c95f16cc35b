"""What is not a page, what is one page, and what a name must not give away."""

import pandas as pd
import pytest

from tests.tree.conftest import WALK, line, rows, run
from wakeline.compilers.text.masking import masked
from wakeline.transforms.web.folding import find_folds, folded

SITE = "https://a.org"


def test_background_requests_and_probes_are_not_pages(log):
    lines = [
        *(line(page) for page in ("/", "/feed", "/api/guide.html", "/icons/menu.xbm")),
        line("/post", referrer=f"{SITE}/feed"),
        *(line(page) for page in ("/wp-admin/admin-ajax.php?a=1", "/api/v1/cart", "/blog/rss")),
        line("/gone", referrer=f"{SITE}/", status=404),
        line("/moved", address="10.0.0.2", referrer="https://other.org/", status=404),
        line("/.env", status=404),
        line("/anything", address="10.0.0.3", status=404),
    ]
    data = run(log(*lines), [{"clean-log": {"site": "a.org", "background": True}}, *WALK])
    pages = {page for (page,) in rows(data, "pages", "page")}
    assert pages == {"/", "/feed", "/post", "/api/guide.html", "/gone", "/moved"}
    removed = {rule: count for rule, count in rows(data, "cleaning", "rule", "removed") if count}
    assert removed == {"assets": 1, "background": 3, "probes": 2}
    assert run(log(*lines), [{"clean-log": "a.org"}, *WALK]).events.count() == 11


def test_ids_fold_in_pages_referrers_and_options(log):
    lines = [
        line(f"/item/{n}/reviews", address=f"10.0.0.{n}", referrer=f"{SITE}/item/{n}")
        for n in range(9)
    ]
    lines += [line(f"/item/{n}", address="10.0.1.1") for n in (4, "new")]
    steps = [{"clean-log": {"site": "a.org", "fold-ids": True}}, *WALK]
    data = run(log(*lines), steps, {"root": "/item/77"})
    assert rows(data, "tree", "page", "clicks") == [("/item/:id", 0), ("/item/:id/reviews", 9)]
    assert ("/item/new",) in rows(data, "pages", "page")


def test_slugs_fold_but_for_the_busy_and_the_few():
    views = {f"/blog/post-number-{n}": 2 for n in range(30)} | {"/blog/a-great-hit": 90}
    views |= {"/blog/archive": 1, "/help/size-guide": 1, "/year/2023": 1, "/year/2024": 1}
    folds = find_folds(views)
    assert {folded(page, folds) for page in views} == {"/blog/:slug", *list(views)[30:]}


def test_a_host_column_that_plays_a_role_is_not_the_site():
    hosts = [f"{name}.example" for name in ["ann"] * 3 + ["bob"] * 2 + ["cy"] * 2]
    log = pd.DataFrame({"host": hosts, "time": "2024-01-01", "page": "/"})
    assert run(log, ["clean-log", *WALK], fields={"user": "host"}).events.count() == 7
    assert run(log.assign(user=1), ["clean-log", *WALK]).events.count() == 3


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("/unsubscribe/ann.lee+x@mail.example.org/done", "/unsubscribe/[email]/done"),
        ("/u?to=ann%40example.org&a=1", "/u?to=[email]&a=1"),
        ("/reset/9f86d081884c7d659a2feaa0c55ad015", "/reset/[token]"),
        ("/o/123e4567-e89b-12d3-a456-426614174000", "/o/[token]"),
        ("/in/eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.abc-def", "/in/[token]"),
        ("/share/aB3xK9-mQ2vL7_pZ", "/share/[token]"),
        ("/card/4111111111111111", "/card/[token]"),
        ("/cb?access_token=plain&page=2&monkey=1", "/cb?access_token=[token]&page=2&monkey=1"),
        *(
            (name, name)
            for name in (
                "/blog/geekery/installing-windows-8-consumer-preview.html",
                "/files/logstash-1.3.2-monolithic.jar",
                "/shuttle/missions/sts-70/mission-sts-70.html",
                "/docs/XMLHttpRequestEventTarget/getElementsByTagName",
                "/wiki/Donaudampfschifffahrtsgesellschaftskapitaen",
                "/img/logo@2x.png",
                "/@ann/2024-03-05-notes",
                "Checkout",
            )
        ),
    ],
)
def test_masking(name, shown):
    assert masked(name) == shown
