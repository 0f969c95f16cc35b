import json

import pytest
import yaml
from click.testing import CliRunner

import wakeline
from tests.support import HOSTILE, shared
from wakeline.cli import cli
from wakeline.grammar.templates import templates
from wakeline.sources.synthetic.loyalty import loyalty_log


def new(*arguments):
    return CliRunner().invoke(cli, ["new", *map(str, arguments)], catch_exceptions=False)


def written(folder):
    return yaml.safe_load((folder / "spec.yaml").read_text(encoding="utf-8"))


def test_it_lists_every_template():
    listed = [line.split()[0] for line in new().stdout.splitlines() if line.startswith("  ")]
    assert sorted(listed) == sorted(templates())


def test_a_sample_spec_works_and_is_never_overwritten(tmp_path):
    assert new("origin-destination", tmp_path).stderr == ""
    spec = tmp_path / "spec.yaml"
    schema = spec.read_text().partition("\n")[0].removeprefix("# yaml-language-server: $schema=")
    assert "transforms" in json.loads((tmp_path / schema).read_text(encoding="utf-8"))["properties"]
    spec.write_text(edited := spec.read_text().replace("# unit: trips", "unit: parcels"))
    assert "parcels" in wakeline.compile(spec).to_vega()["description"]
    assert new("origin-destination", tmp_path).exit_code == 2
    assert spec.read_text() == edited


@pytest.mark.parametrize(
    ("template", "data", "places", "expected"),
    [
        (
            "brand-switching",
            "softdrink-loyalty/purchases.csv.gz",
            None,
            {"user": "household_id", "text": "product_type"},
        ),
        (
            "fake-orders",
            "online-retail/lines.parquet",
            None,
            {"buyer": "customer_id", "text": "description", "label": "later_cancelled"},
        ),
        (
            "unusual-sales",
            "grocery-transactions/transactions.parquet",
            None,
            {"seller": "store_id", "buyer": "household_id", "amount": "sales_value"},
        ),
        (
            "topic-rivalry",
            "rails-commits/commits.csv.gz",
            None,
            {"user": "author", "topic": "topic", "group": "author_group"},
        ),
        (
            "origin-destination",
            "us-flight-routes/routes.csv.gz",
            "us-flight-routes/airports.csv.gz",
            {"count": "count", "place": "iata", "lon": "longitude", "region": "state"},
        ),
        (
            "customer-corridors",
            "bay-bike-trips/trips.csv.gz",
            "bay-bike-trips/stations.csv.gz",
            {"user": "bike_id", "time": "start_time", "place": "station_id"},
        ),
        (
            "landing-page-paths",
            "semicomplete-access-log/access.log.gz",
            None,
            {"user": "user", "page": "page"},
        ),
    ],
)
def test_roles_are_proposed_for_real_files(template, data, places, expected, tmp_path):
    more = ["--places", shared(f"data/{places}")] if places else []
    assert new(template, tmp_path, "--data", shared(f"data/{data}"), *more).stderr == ""
    spec = written(tmp_path)
    found = {**spec["fields"], **spec.get("places", {}).get("fields", {}), **(spec["params"] or {})}
    assert {role: found.get(role) for role in expected} == expected


def test_columns_with_odd_names_are_proposed_by_their_values(tmp_path):
    log = loyalty_log(80, 900, 3)[["provider", "time", "user"]]
    log.columns = ["$gap: #1", "Zeit", HOSTILE[0]]
    log.to_csv(tmp_path / "log.csv", index=False)
    new("churn-by-plan", tmp_path / "out", "--data", tmp_path / "log.csv")
    layers = wakeline.compile(tmp_path / "out" / "spec.yaml").table("layers")
    assert set(layers["provider"]) == {"Aster", "Birch", "Cedar"}


def test_it_says_what_it_could_not_work_out(tmp_path):
    (tmp_path / "log.csv").write_text("user,x\na,1\nb,2\n")
    result = new("habit-tracking", tmp_path, "--data", tmp_path / "log.csv")
    assert "needs a time" in result.stderr
    assert "# time: COLUMN" in (tmp_path / "spec.yaml").read_text()
