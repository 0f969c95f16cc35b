"""An access log to a chart beside GoAccess, and Edmonds' algorithm beside networkx."""

import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import cached, measure, peer, report, wakeline

LINES = 500_000
PAGES, LINKS = 2812, 51_807  # the largest site in the WET paper

LOG_SPEC = """
data: {format: access-log}
transforms: [{clean-log: {site: shop.example}}, {sessionize: {gap: 30m}}, {paths: {}}]
mark: {type: tree, root: /, method: usage}
"""


def write_log(path, lines):
    from wakeline.sources.synthetic import clicks

    clicks.write_log(path, lines)


def write_links(path, scale):
    from wakeline.sources.synthetic import clicks

    clicks.random_links(PAGES * scale, LINKS * scale).to_csv(path, index=False)


def run(scale):
    with tempfile.TemporaryDirectory() as folder:
        access_log(scale, Path(folder))
        arborescence(scale, Path(folder))


def access_log(scale, folder):
    lines, repeats = LINES * scale, 3 if scale == 1 else 1
    log = cached(f"access-{lines}.log", write_log, lines)
    (folder / "log.yaml").write_text(LOG_SPEC)
    chart = ["compile", folder / "log.yaml", "--data", log, "-o", folder / "log.vg.json"]
    peers = {}
    if shutil.which("goaccess"):
        options = ["--log-format=COMBINED", "--no-global-config", "--no-progress"]
        command = ["goaccess", log, *options, "-o", folder / "report.html"]
        peers["GoAccess, to its HTML report"] = measure(command, repeats)
    else:
        print("GoAccess is not installed; it is the Debian package goaccess.")
    report(f"tree: an access log of {lines:,} lines", measure(wakeline(*chart), repeats), peers)
    (folder / "log.yaml").write_text("extends: ways-in\nparams: {site: shop.example}\n")
    report("tree: the same, as the paths taken", measure(wakeline(*chart), repeats), peers)
    if log.stat().st_size > 1e9:
        log.unlink()


def arborescence(scale, folder):
    links = cached(f"links-{scale}.csv", write_links, scale)
    (folder / "links.yaml").write_text("mark: {type: tree, root: /0, method: usage}")
    chart = ["compile", folder / "links.yaml", "--data", links, "-o", folder / "links.vg.json"]
    seconds, weight = measure(peer("tree_arborescence", links, "wakeline")).output.split()
    # At ten times the size networkx would take hours.
    peers = (
        {"networkx, the tree alone": measure(peer("tree_arborescence", links, "networkx"), 1)}
        if scale == 1
        else {}
    )
    title = f"tree: a random site of {PAGES * scale:,} pages and {LINKS * scale:,} links"
    report(title, measure(wakeline(*chart)), peers)
    print(f"  The arborescence alone: {float(seconds):.3f} s, weight {int(weight):,}")
    for cost in peers.values():
        their_seconds, their_weight = cost.output.split()
        ratio = float(their_seconds) / float(seconds)
        print(f"  networkx: {float(their_seconds):.1f} s, which is {ratio:,.0f} times as long")
        if their_weight != weight:
            sys.exit(f"networkx's tree weighs {their_weight}")
