"""Small synthetic files that got a wrong first spec."""

import pytest

import wakeline
from tests.starter.conftest import new, written
from tests.support import shared


@pytest.fixture
def start(tmp_path):
    def run(template, data, places=None):
        more = ["--places", shared(f"cases/{places}")] if places else []
        result = new(template, tmp_path, "--data", shared(f"cases/{data}"), *more)
        assert result.exit_code == 0 and "Still to settle" not in result.stderr
        return written(tmp_path), wakeline.compile(tmp_path / "spec.yaml")

    return run


def test_yearly_visits_get_years(start):
    spec, _ = start("auto", "long-span/data.csv")
    assert (spec["extends"], spec["params"]["period"]) == ("habit-tracking", "year")


@pytest.mark.full
def test_raw_posts_need_no_labels_and_retweets_are_no_count(start):
    spec, chart = start("hashtag-rivalry", "hashtag-template/data.csv")
    assert spec["fields"] == {"user": "author", "time": "created_at", "text": "text"}
    assert isinstance(spec["params"]["keywords"], dict) and "label" not in spec["params"]
    assert chart.table("volume")["posts"].sum() == 3


@pytest.mark.full
def test_places_are_not_clustered_where_that_hides_moves(start):
    _, chart = start("customer-corridors", "cluster-chain/data.csv")
    assert chart.table("transitions")["count"].sum() == 5


@pytest.mark.parametrize("file", ["data.csv", "refused.csv"])
def test_years_as_columns_become_a_timeline(start, file):
    spec, chart = start("auto", f"wide-counts/{file}", "wide-counts/places.csv")
    assert spec["params"]["period"] == "year"
    assert sorted(chart.table("transitions")["count"])[-2:] == [90000, 95000]


@pytest.mark.full
def test_places_join_on_the_column_whose_values_match(start):
    spec, _ = start("customer-corridors", "places-key/data.csv", "places-key/places.csv")
    assert spec["fields"]["place"] == "poiID"
    assert spec["places"]["fields"] == {
        "place": "poiID",
        "lat": "poiLat",
        "lon": "poiLon",
        "name": "poiName",
    }


def test_a_host_column_is_the_visitor(start):
    spec, chart = start("auto", "host-column/data.csv")
    assert spec["fields"] == {"user": "host", "time": "time", "page": "url"}
    assert chart.table("pages")["views"].sum() == 7


def test_ga4s_empty_user_id_is_passed_over(start):
    spec, chart = start("churn-by-plan", "ga4/data.json")
    assert (spec["fields"]["user"], spec["fields"]["time"]) == ("user_pseudo_id", "event_timestamp")
    assert set(chart.table("layers")["provider"]) == {"free", "pro"}


def test_a_provider_varies_within_users_and_a_text_reads_as_words(start):
    spec, _ = start("brand-switching", "roles/data.csv")
    found = [spec["fields"][role] for role in ("user", "provider", "text")]
    assert found == ["Customer ID", "Category", "Product Name"]


@pytest.mark.parametrize("template", ["auto", "churn-by-plan"])
def test_rows_with_an_end_last_until_then(start, template):
    _, chart = start(template, "subscriptions/data.csv")
    lifecycle = chart.table("lifecycle")
    assert (list(lifecycle["users"]), lifecycle["lost"].sum()) == ([2, 3, 4, 4, 3, 4], 1)
