"""The six example specs on small real data, beside the last release's code from git history."""

import compileall
import io
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path

from benchmarks.harness import CACHE, Cost, measure, report, wakeline

RELEASE = "e716454"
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
    pairs = {"vg.json": [], "html": []}
    for spec in specs:
        for ending, costs in pairs.items():
            command = wakeline("compile", spec, "-o", output := CACHE / f"example.{ending}")
            for env in (None, then) if spec.stem == "swarm" and ending != "html" else ():
                measure(command, 1, env)  # its first run ever compiles machine code
            before, now = measure(command, env=then), measure(command)
            costs.append((now, before))
            title = f"example: {spec.stem}.{ending}, {output.stat().st_size / 1e6:.2f} MB"
            report(title, now, {"the release": before})
    (now, before), (page, page_before) = (
        [total(side) for side in zip(*costs, strict=True)] for costs in pairs.values()
    )
    report("the examples together as JSON, with no cache", now, {"the release": before})
    extra = page.seconds - now.seconds, page_before.seconds - before.seconds
    print(f"  their HTML takes {extra[0]:.1f} s more, and the release's {extra[1]:.1f} s more")
