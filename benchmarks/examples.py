"""The six example specs on small real data, beside the first release's code from git history."""

import compileall
import io
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path

from benchmarks.harness import CACHE, Cost, measure, report, wakeline

RELEASE = "4d564ea"
ROOT = Path(__file__).resolve().parent.parent
FOLDERS = ("app", "compilers", "grammar", "sources", "specs", "transforms")


def released(commit=RELEASE):
    """A folder for `PYTHONPATH`, in which the release is laid out as if installed."""
    home = CACHE / f"release-{commit}"
    if not (home / "wakeline").exists():
        home.mkdir(parents=True, exist_ok=True)
        command = ["git", "archive", commit, *FOLDERS]
        packed = subprocess.run(command, cwd=ROOT, check=True, capture_output=True).stdout
        with tempfile.TemporaryDirectory(dir=home) as folder:
            with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
                archive.extractall(folder, filter="data")
            for name in FOLDERS[1:]:
                shutil.move(Path(folder, name), Path(folder, "app"))
            shutil.move(Path(folder, "app"), home / "wakeline")
    return home


def total(costs):
    seconds, cpu, megabytes, _ = zip(*costs, strict=True)
    return Cost(sum(seconds), sum(cpu), max(megabytes), "")


def run():
    specs = sorted((ROOT.parent / "shared" / "examples").glob("*.yaml"))
    if not specs:
        print("\nexamples: left out, as they need ../shared/examples beside the checkout")
        return
    then = {"PYTHONPATH": str(home := released())}
    for folder in (home, *(ROOT / name for name in FOLDERS)):
        compileall.compile_dir(folder, quiet=1)
    pairs = []
    for spec in specs:
        command = wakeline("compile", spec, "-o", CACHE / "example.vg.json")
        for env in (None, then) if spec.stem == "swarm" else ():
            measure(command, 1, env)  # its first run ever compiles machine code
        pairs.append((measure(command), measure(command, env=then)))
        report(f"example: {spec.stem}", pairs[-1][0], {"the release": pairs[-1][1]})
    now, before = map(total, zip(*pairs, strict=True))
    report("the examples together, with no cache", now, {"the release": before})
