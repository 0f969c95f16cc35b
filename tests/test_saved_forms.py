"""Every mark draws the same chart from a sample however the sample was saved."""

import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

import wakeline
from tests.support import LAID_OUT
from wakeline.grammar.document import read_yaml
from wakeline.grammar.templates import templates
from wakeline.sources.synthetic import sample

ROWS = 2_500


def european(frame, path):
    """Semicolons, decimal commas, day-first dates, title rows and loud headers, in UTF-16."""
    table = frame.rename(columns=lambda name: f" {name.upper()} ").to_csv(
        index=False, sep=";", decimal=",", date_format="%d.%m.%Y %H:%M:%S", lineterminator="\r\n"
    )
    path.write_bytes(f"sep=;\r\nExport für März\r\n\r\n{table}\r\n\r\n".encode("utf-16"))


def american(frame, path):
    """Tabs, month names and a twelve-hour clock, with a byte-order mark."""
    frame.to_csv(
        path, index=False, sep="\t", date_format="%b %d, %Y %I:%M:%S %p", encoding="utf-8-sig"
    )


def epochs(frame, path):
    times = frame.select_dtypes("datetime")
    counted = {name: times[name].dt.as_unit("ms").astype("int64") for name in times}
    frame.assign(**counted).to_json(path, orient="records", lines=True, double_precision=15)


FORMS = {
    "clean.csv": lambda frame, path: frame.to_csv(path, index=False),
    "européen 1.csv": european,
    "american.txt": american,
    "epochs.jsonl": epochs,
    "book.xlsx": lambda frame, path: frame.to_excel(path, index=False, startrow=2),
    "typed.parquet": lambda frame, path: frame.to_parquet(path),
}


def template_of(mark):
    for name, path in templates().items():
        tree, _ = read_yaml(path)
        stated = tree.get("mark")  # a report has none
        if mark == (stated["type"] if isinstance(stated, dict) else stated):
            return name, tree
    raise AssertionError(f"no template draws {mark}")


def thinned(name):
    frame = sample(name)
    labelled = frame["relevant"].notna() if "relevant" in frame else False
    frame = frame[(frame.index % max(1, len(frame) // ROWS) == 0) | labelled]
    times = frame.select_dtypes("datetime")
    return frame.assign(**{column: times[column].dt.floor("s") for column in times})


@pytest.mark.full
@pytest.mark.parametrize("mark", LAID_OUT)
def test_the_form_of_the_file_changes_nothing(mark, tmp_path):
    name, tree = template_of(mark)
    events = thinned(tree["data"]["sample"])
    places = sample(tree["places"]["data"]["sample"]) if "places" in tree else pd.DataFrame()
    drawn = {}
    for file, save in FORMS.items():
        save(events, tmp_path / file)
        order = "day-first" if save is european else None  # firsts of months are ambiguous
        spec = {"extends": name, "data": {"path": tmp_path / file, "date-order": order}}
        if len(places):
            save(places, tmp_path / f"places {file}")
            spec["places"] = {"data": tmp_path / f"places {file}"}
        chart = wakeline.compile(spec)
        # Charts quote column names, which one form writes in capitals. Those wrap elsewhere.
        drawn[file] = str(chart.to_vega()["data"]).lower().replace("', '", " "), len(chart.warnings)
    assert [file for file, result in drawn.items() if result != drawn["clean.csv"]] == []


@pytest.mark.parametrize("wrapper", ["RuntimeError", "wakeline.WakelineError"])
def test_ctrl_c_is_no_error_when_a_library_wraps_it(wrapper):
    program = f"""
import signal, wakeline
from wakeline.cli import main
from wakeline.cli.commands import check

def wrapping(*_, **__):
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        raise {wrapper}("Traceback") from None

check.command.callback = wrapping
main()
"""
    command = [sys.executable, "-c", program, "check", __file__]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (130, "interrupted\n")


def test_ctrl_c_leaves_the_earlier_output_and_no_temporary_file(tmp_path, monkeypatch):
    scratch, output = tmp_path / "scratch", tmp_path / "out" / "chart.png"
    for folder in (scratch, output.parent):
        folder.mkdir()
    output.write_bytes(b"earlier")
    (tmp_path / "spec.yaml").write_text("extends: brand-switching\n")
    monkeypatch.setenv("TMPDIR", str(scratch))
    command = [sys.executable, "-m", "wakeline", "compile", tmp_path / "spec.yaml", "-o", output]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while not any(scratch.iterdir()) and process.poll() is None:
            time.sleep(0.01)
        time.sleep(0.3)
        process.send_signal(signal.SIGINT)
        printed = process.communicate()[1]
    assert (process.returncode, "Traceback" in printed) == (130, False)
    assert [path.read_bytes() for path in output.parent.iterdir()] == [b"earlier"]
    assert list(scratch.iterdir()) == []
