import hashlib

import pytest

import wakeline
from tests.release import frozen, interface, tables, today
from tests.support import shared

SEAL = "1735559e68e6e037"


@pytest.mark.parametrize("subject", frozen.subjects())
def test_it_is_as_released(subject):
    frozen.assert_kept(subject, today.observe(subject))


def test_the_released_files_are_never_rewritten():
    seal = hashlib.sha256()
    for path in sorted(path for path in frozen.RELEASED.rglob("[!.]*") if path.is_file()):
        seal.update(path.read_bytes().replace(b"\r\n", b"\n"))
    assert seal.hexdigest()[:16] == SEAL, "restore released/, and record a correction instead"


def test_every_correction_belongs_to_a_subject():
    files = [path.relative_to(frozen.CORRECTIONS) for path in frozen.CORRECTIONS.rglob("*.yaml")]
    assert {path.with_suffix("").as_posix() for path in files} <= set(frozen.subjects())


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


@pytest.mark.parametrize("template", PARAMS)
def test_a_spec_that_extends_a_template_can_set_every_param(template, tmp_path):
    spec = tmp_path / "spec.yaml"
    spec.write_text(f"{frozen.lines(tables.extending(template))}params: {{{PARAMS[template]}}}\n")
    assert list(frozen.read(spec)["params"]) == frozen.expected("templates")[template]["has"]
    assert ": ok" in interface.run("check", spec)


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


@pytest.mark.parametrize("mark", ["flow", "knotline", "river", "arc", "swarm", "tree"])
def test_the_shared_example_compiles_as_written(mark):
    assert wakeline.compile(shared(f"examples/{mark}.yaml")).to_vega()["marks"]
