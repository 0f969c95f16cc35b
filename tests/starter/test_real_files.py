"""Each real file goes from `new auto` to a chart with the right roles."""

import pytest

import wakeline
from tests.starter.conftest import bound, new, written
from tests.support import shared
from wakeline.starter.choice import choose, propose
from wakeline.starter.profile import profile_of

pytestmark = pytest.mark.full

# The file and any places; then the template, and the roles and params.
FILES = {
    "as-found/cdnow.txt.gz": (
        "habit-tracking",
        {"user": "customer_id", "time": "date", "period": "quarter"},
    ),
    "as-found/ticket-orders.csv.gz": ("habit-tracking", {"user": "Uid", "period": "month"}),
    "as-found/subscriptions.csv": (
        "subscriptions",
        {"user": "customer_id", "end": "end_date", "amount": "monthly_amount", "measure": "amount"},
    ),
    "as-found/payments.csv.gz": (
        "unusual-sales",
        {"seller": "VendorNum", "invoice": "InvNum", "buyer": None},
    ),
    "as-found/bike-trips.csv.gz": (
        "origin-destination",
        {"origin": "start_station_name", "destination-lon": "end_lng", "count": None},
    ),
    "as-found/refugee-flows.csv.gz": (
        "origin-destination",
        {"destination": "Dest", "period": "year", "unit": "refugees"},
    ),
    "as-found/refugee-flows.csv.gz as-found/refugee-nodes.csv.gz": (
        "origin-destination",
        {"destination": "Dest", "period": "year"},
    ),
    "as-found/nasa-log.tsv.gz": (
        "ways-in",
        {"user": "host", "page": "url", "status": "response", "entrances": True},
    ),
    "as-found/questions.csv.gz": (
        "tag-trends",
        {"time": "CreationDate", "tags": "Tags"},
    ),
    "as-found/news.csv.gz": (
        "word-trends",
        {"time": "created_at", "text": "title", "user": "author", "count": None},
    ),
    "bay-bike-trips/trips.csv.gz bay-bike-trips/stations.csv.gz": (
        "origin-destination",
        {"origin": "origin", "count": None},
    ),
    "grocery-transactions/transactions.parquet": (
        "habit-tracking",
        {"user": "household_id", "period": "week"},
    ),
    "online-retail/lines.parquet": (
        "habit-tracking",
        {"user": "customer_id", "period": "month"},
    ),
    "rails-commits/commits.csv.gz": ("topic-trends", {"topic": "topic"}),
    "semicomplete-access-log/access.log.gz": (
        "ways-in",
        {"user": "user", "page": "page", "referrer": "referrer", "entrances": True},
    ),
    "softdrink-loyalty/purchases.csv.gz": (
        "brand-switching",
        {"user": "household_id", "provider": "provider", "switches": "between"},
    ),
    "us-flight-routes/routes.csv.gz": ("origin-destination", {"count": "count"}),
    "us-flight-routes/routes.csv.gz us-flight-routes/airports.csv.gz": (
        "origin-destination",
        {"count": "count"},
    ),
}


def start(template, files, folder):
    paths = [shared(f"data/{name}") for name in files.split()]
    flags = [part for pair in zip(("--data", "--places"), paths, strict=False) for part in pair]
    return new(template, folder, *flags)


@pytest.mark.parametrize("files", FILES)
def test_auto_needs_no_edit(files, tmp_path):
    template, expected = FILES[files]
    result, spec = start("auto", files, tmp_path), written(tmp_path)
    assert f"Chose {template}: " in result.stdout and "Still to settle" not in result.stderr
    settings = spec["fields"] | (spec["params"] or {})
    assert {key: settings.get(key) for key in expected} == expected
    assert "auto" not in settings.values()
    assert "The chart says: " in result.stdout


# The template, whether `new` is sure of it, and the roles.
OTHERS = {
    "grocery-visits.csv.gz": ("habit-tracking", True, {"user": "cust"}),
    "ticket-orders.csv.gz": ("habit-tracking", True, {"user": "Uid", "amount": "Revenue"}),
    "course-events.csv.gz": ("habit-tracking", False, {"user": "user"}),
    "council-payments.csv.gz": (
        "unusual-sales",
        True,
        {"amount": "Amount", "time": "Payment Date"},
    ),
    "purchase-cards.csv.gz": ("unusual-sales", True, {"amount": "BILLING GROSS AMT"}),
    "airline-routes.csv.gz": ("origin-destination", True, {"origin": "airport1", "count": "cnt"}),
    "sepsis.csv.gz": ("ways-in", True, {"user": "Case ID", "page": "Activity"}),
    "helpdesk.xes.gz": ("ways-in", True, {"user": "case:concept:name", "page": "concept:name"}),
    "cable-mentions.csv.gz": ("topic-trends", False, {"topic": "name", "count": "matched_clips"}),
}


@pytest.mark.parametrize("file", OTHERS)
def test_other_files_get_their_template_and_roles(file):
    choice = choose("auto", profile_of(shared(f"data/as-found/{file}")))
    found = {role: bound(choice.best).get(role) for role in OTHERS[file][2]}
    assert (choice.best.template, choice.is_sure, found) == OTHERS[file]


def test_a_matrix_under_stacked_headings(tmp_path):
    result = start("auto", "as-found/state-migration.xls", tmp_path)
    flows = wakeline.compile(tmp_path / "spec.yaml").table("transitions")
    largest = flows.loc[flows["count"].idxmax(), ["origin", "destination", "count"]]
    assert result.exit_code == 0 and list(largest) == ["California", "Texas", 82_235]


def test_stations_that_are_only_numbers_ask_for_their_table(tmp_path):
    assert "--places" in start("auto", "bay-bike-trips/trips.csv.gz", tmp_path).stderr
    result = start("auto", "bay-bike-trips/stations.csv.gz", tmp_path)
    assert result.exit_code == 2 and "table of places" in result.stderr


@pytest.mark.parametrize(
    ("report", "files"),
    [
        ("retention-report", "as-found/cdnow.txt.gz"),
        ("payment-audit", "as-found/payments.csv.gz"),
        ("site-health", "as-found/nasa-log.tsv.gz"),
        ("store-network", "as-found/bike-trips.csv.gz"),
    ],
)
def test_reports_need_no_edit(report, files, tmp_path):
    result = start(report, files, tmp_path)
    assert "The chart says: " in result.stdout and "Still to settle" not in result.stderr


@pytest.mark.parametrize(
    ("template", "files", "expected"),
    [
        (
            "fake-orders",
            "online-retail/lines.parquet",
            {"seller": "customer_id", "text": "description"},
        ),
        (
            "unusual-sales",
            "grocery-transactions/transactions.parquet",
            {"seller": "store_id", "buyer": "household_id", "amount": "sales_value"},
        ),
        (
            "topic-rivalry",
            "rails-commits/commits.csv.gz",
            {"user": "author", "topic": "topic", "group": "author_group"},
        ),
        (
            "customer-corridors",
            "bay-bike-trips/trips.csv.gz bay-bike-trips/stations.csv.gz",
            {"user": "bike_id", "time": "start_time", "place": "origin"},
        ),
    ],
)
def test_other_templates_get_their_roles(template, files, expected):
    proposal = propose(template, *(profile_of(shared(f"data/{name}")) for name in files.split()))
    found = bound(proposal)
    assert {role: found.get(role) for role in expected} == expected
