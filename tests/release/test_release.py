import pytest

import wakeline
from tests.release import frozen, interface, tables, today
from tests.support import shared

SEALS = {"4d564ea": "1735559e68e6e037", "e716454": "4649edd5080eb5e6"}


@pytest.mark.full
@pytest.mark.parametrize("subject", frozen.subjects())
def test_it_is_as_released(subject):
    for release, now in today.observe(subject).items():
        frozen.assert_kept(release, subject, now)


def test_the_released_files_are_never_rewritten():
    seals = {path.name: frozen.seal(path.name) for path in frozen.RELEASED.iterdir()}
    assert seals == SEALS, "restore released/, and record a correction instead"


def test_every_correction_belongs_to_a_subject():
    for path in frozen.CORRECTIONS.rglob("*.yaml"):
        release, *subject = path.relative_to(frozen.CORRECTIONS).with_suffix("").parts
        assert release in frozen.releases("/".join(subject))


# A value, other than the default, for every released param.
PARAMS = {
    "brand-switching": "period: month, gap: 1h, brands: [Aster, Birch], smallest: 5",
    "churn-by-plan": "period: quarter, gap: 1h, plans: [Free]",
    "customer-corridors": "radius: 2km, views: [overview, Bay Area]",
    "fake-orders": "label: fake, labels: more.csv, id: id, features: [amount], words: [credits], "
    "frequency: 10m, pairs: false, hollow: address, interval: 2h, threshold: 0.5",
    "gains-and-losses": "period: year, change: true, unit: jobs",
    "habit-tracking": "gap: 1h, break: 3",
    "hashtag-rivalry": "keywords: {default: {Jobs: [work]}}, label: relevant, leaders: 20, "
    "per-topic: 5, step: 1d, window: 60",
    "landing-page-paths": "root: /help, site: example.org, gap: 1h, highlight: /help/size-guide",
    "origin-destination": "unit: moves, region: Bay Area, min-count: 5",
    "paths-through-a-page": "pages: [/checkout/thanks], site: example.org, gap: 1h, min-clicks: 5",
    "seasonal-traffic": "period: month, unit: moves, region: Bay Area",
    "site-map": "root: /help, pages: 30",
    "store-cannibalisation": "period: quarter, radius: 1km, region: Bay Area, store: Hayward",
    "topic-rivalry": "step: 1d, window: 120, stride: 30, alpha: 0.1, leaders: 100, focus: Climate",
    "unusual-sales": "score: amount, importance: total, order: similarity, labels: more.csv, "
    "id: id, interval: 2h, anonymize: true",
}


@pytest.mark.full
@pytest.mark.parametrize("template", PARAMS)
def test_a_spec_that_extends_a_template_can_set_every_param(template, tmp_path):
    spec = tmp_path / "spec.yaml"
    start = frozen.lines(tables.extending("4d564ea", template))
    spec.write_text(f"{start}params: {{{PARAMS[template]}}}\n")
    released = frozen.expected("4d564ea", "templates")
    assert list(frozen.read(spec)["params"]) == released[template]["has"]
    assert ": ok" in interface.run("check", spec)


@pytest.mark.full
def test_a_released_label_file_opens_whole_and_can_be_added_to(tmp_path):
    spec = interface.project(tmp_path)
    labels = spec.with_name("labels.csv")
    released = labels.read_bytes()

    def learnt_from():
        chart = wakeline.compile(spec)
        assert [warning for warning in chart.warnings if "label file" in warning] == []
        training = chart.table("quality").set_index("scope").loc["training"]
        return training["salient"], training["rows"] - training["salient"]

    yes, no = released.count(b",yes\n"), released.count(b",no\n")
    assert learnt_from() == (yes, no) == (10, 19)
    interface.run("label", spec, "A7,007", "--as", "yes")
    interface.run("label", spec, "A7,=1+1", "--as", "no")
    assert labels.read_bytes().startswith(released)
    assert learnt_from() == (yes + 1, no + 1)


@pytest.mark.full
@pytest.mark.parametrize("mark", ["flow", "knotline", "river", "arc", "swarm", "tree"])
def test_the_shared_example_compiles_as_written(mark):
    assert wakeline.compile(shared(f"examples/{mark}.yaml")).to_vega()["marks"]


def test_the_authors_of_posts_are_ids_even_where_a_column_names_the_groups(tmp_path):
    """The first release parsed them as numbers there, and so made one author of `007` and `7`."""
    days = [f"2024-01-{day:02}" for day in range(1, 29)]
    rows = [
        f"{user},{day},{topic},press" for day in days for user in ("007", "7") for topic in "AB"
    ]
    (path := tmp_path / "posts.csv").write_text("\n".join(["user,time,topic,group", *rows]))
    chart = wakeline.compile({"mark": "river", "data": str(path)})
    assert set(chart.table("events")["user"]) == {"007", "7"}
