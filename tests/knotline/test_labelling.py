import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
import yaml
from click.testing import CliRunner

import wakeline
from tests.knotline.conftest import rows_of, signal
from tests.support import HOSTILE
from wakeline.cli import cli
from wakeline.export import files
from wakeline.labelling import label_knot, open_labels, record
from wakeline.pipeline import Job
from wakeline.sources.synthetic.transactions import BURST


@pytest.fixture
def project(tmp_path, orders):
    def make(frame=orders, mark=None, **saliency):
        frame.to_parquet(tmp_path / "orders.parquet")
        spec = {
            "data": "orders.parquet",
            "transforms": [{"saliency": {"labels": "labels.csv", **saliency}}],
            "mark": {"type": "knotline", "interval": "1h", **(mark or {})},
        }
        (tmp_path / "spec.yaml").write_text(yaml.safe_dump(spec))
        return tmp_path / "spec.yaml", tmp_path / "labels.csv"

    return make


def label(spec, *arguments, status=0):
    result = CliRunner().invoke(cli, ["label", str(spec), *map(str, arguments)])
    assert result.exit_code == status, result.output
    return result.output


@pytest.mark.full
def test_the_loop_closes_and_labels_follow_their_rows(project, orders):
    spec, _ = project(features="category")
    assert "no row is labelled" in wakeline.compile(spec).notes[-1]
    label(spec, "--where", "category = 'Toys' and id % 2 = 0", "--as", "yes")
    assert "one class only" in wakeline.compile(spec).warnings[0]
    label(spec, "--where", "category <> 'Toys' and id < 300", "--as", "no")
    events = wakeline.compile(spec, orders.sample(frac=1, random_state=0)).table("events")
    assert ((events["saliency"] > 0.5) == (events["category"] == "Toys")).all()


def test_other_lines_and_columns_keep_their_bytes(project):
    spec, labels = project()
    before = '\ufeffNote;Label;ID\r\n"one;\r\ntwo";TRUE;1\r\n"é";no;2\r\n;yes;999999\r\nx;1;4'
    labels.write_bytes(before.encode())
    assert "1 label added, 1 changed, 1 unchanged" in label(spec, 1, 2, 3, "--as", "yes")
    label(spec, 4, "--as", "unlabelled")
    assert labels.read_bytes().decode() == (
        '\ufeffNote;Label;ID\r\n"one;\r\ntwo";TRUE;1\r\né;yes;2\r\n;yes;999999\r\nx;;4\r\n;yes;3\r\n'
    )
    assert "1 of the 4 labels" in wakeline.compile(spec).warnings[0]


def test_the_file_overrides_the_column(project, orders):
    spec, _ = project(label="fake")
    label(spec, *orders["id"][orders["fake"].fillna(False)][:5], "--as", "no")
    assert set(wakeline.compile(spec).table("quality")["salient"]) == {orders["fake"].sum() - 5}


@pytest.mark.full
def test_a_filled_in_sample_is_taken_in(project, tmp_path):
    spec, labels = project(column="quantity", id=["seller", "time"], features="amount")
    wakeline.compile(spec).save_table("to_label", tmp_path / "sample.csv")
    sample = pd.read_csv(tmp_path / "sample.csv")
    sample.assign(label=sample["amount"] > 30).to_csv(tmp_path / "sample.csv", index=False)
    label(spec, "--from", tmp_path / "sample.csv")
    assert list(pd.read_csv(labels)) == ["seller", "time", "label"]
    events = wakeline.compile(spec).table("events")
    assert ((events["saliency"] > 0.5) == (events["amount"] > 30)).mean() > 0.95


def test_awkward_ids_come_back_and_never_start_a_formula(project, orders):
    ids = [*HOSTILE, "007", "7", "-5", "'=x", "a,b", "NA", "1.0"]
    spec, labels = project(orders.head(len(ids)).assign(id=ids))
    label(spec, "--where", "true", "--as", "yes")
    assert f"{len(ids)} unchanged" in label(spec, "--as", "yes", "--", *ids)
    assert "\n=" not in labels.read_text()
    assert f"({len(ids)} rows, all salient)" in "".join(wakeline.compile(spec).warnings)


@pytest.mark.parametrize(
    ("content", "arguments", "message"),
    [
        ("id,label\n1,yes\n", ["2", "999999", "--as", "no"], "no row has the id '999999'"),
        ("id,label\n1,yes\n", ["2"], "add --as"),
        ("id,label\n1,yes\n", ["--where", "amout > 1", "--as", "no"], "amount"),
        ("key,label\n1,yes\n", ["2", "--as", "no"], "no column 'id'"),
        ('id,label\n1,yes\n3,"no\n', ["2", "--as", "no"], "line 3"),
    ],
)
def test_a_refused_call_leaves_the_file_alone(project, content, arguments, message):
    spec, labels = project()
    labels.write_text(content)
    assert message in label(spec, *arguments, status=2)
    assert labels.read_text() == content


def test_a_full_disk_loses_no_label(project, monkeypatch):
    spec, labels = project()
    label(spec, 1, "--as", "yes")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(files.os, "fsync", full)
    assert "no space" in label(spec, 2, "--as", "yes", status=2)
    assert labels.read_text() == "id,label\n1,yes\n"


@pytest.mark.full
def test_writers_at_the_same_time_lose_nothing(project):
    spec, labels = project()
    labelling, _ = open_labels(Job(spec))
    command = [sys.executable, "-m", "wakeline", "label", spec, "2000", "--as", "no"]
    with subprocess.Popen(command) as other, ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda n: record(labelling, {(str(n),): True}), range(1, 41)))
    assert other.returncode == 0
    assert sorted(pd.read_csv(labels)["id"]) == [*range(1, 41), 2000]


def test_a_clicked_knot_of_an_anonymous_chart_labels_its_rows(project, orders, open_chart):
    spec, labels = project(label="fake", mark={"anonymize": True}, **{"pair-frequency": True})
    chart = wakeline.compile(spec)
    page = open_chart(chart)
    clicked = page.click_item("knots", line=0, t=12, category=BURST.category)
    own = orders[(orders["seller"] == BURST.seller) & (orders["category"] == BURST.category)]
    expected = own["id"][own["time"].dt.hour == 12].tolist()
    assert label_knot(chart, page.signal("knot"), True).added == len(expected)
    assert pd.read_csv(labels)["id"].tolist() == expected
    assert label_knot(chart, clicked.datum, False).corrected == len(expected)


def test_several_selected_knots_are_labelled_together(project, orders):
    spec, labels = project(column="amount")
    chart = wakeline.compile(spec)
    knots = rows_of(chart, "knot_rows").nlargest(2, "count")
    selected = {**signal(chart, "knot"), "knots": "|{}|{}|".format(*knots["knot"])}
    assert label_knot(chart, selected, True).added == knots["count"].sum()
    rows = orders[orders["id"].isin(pd.read_csv(labels)["id"])]
    assert rows.groupby(["seller", "category", rows["time"].dt.floor("h")]).ngroups == 2


def test_a_knot_of_another_chart_is_refused(project):
    spec, labels = project(column="amount")
    stale = signal(wakeline.compile(spec, params={"mark.interval": "2h"}), "knot")
    chart = wakeline.compile(spec)
    for knot, message in ((stale, "another chart"), (None, "no knot is selected")):
        with pytest.raises(wakeline.WakelineError, match=message):
            label_knot(chart, knot, True)
    assert not labels.exists()
