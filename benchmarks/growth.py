"""Every mark at ten times its usual size, beside itself at the usual one: time and memory."""

import json

from benchmarks import arc, flow, funnel, knotline, river, swarm, tree
from benchmarks.harness import CACHE, cached, measure, report, wakeline


def jobs(scale):
    """By mark: the spec without its data, and the data."""
    model = {"step": "4h", "window": river.WINDOW, "stride": river.STRIDE // scale}
    rows, lines = knotline.ROWS * scale, tree.LINES * scale
    orders = cached(f"orders-{rows}.parquet", knotline.write, rows, knotline.LABELS * scale)
    return {
        "flow": (json.dumps(flow.FLOW), flow.prepared(scale)[1]),
        "funnel": (funnel.SPEC, funnel.prepared(scale)),
        "retention": ("extends: retention-curve", funnel.prepared(scale)),
        "knotline": (knotline.UNLABELLED, orders),
        "river": (
            json.dumps({"transforms": [{"coopetition": model}], "mark": "river"}),
            cached(f"river-sentences-{scale}.parquet", river.write_posts, scale),
        ),
        "arc": (arc.SPEC, cached(f"arc-{scale}.parquet", arc.write_log, scale)),
        "swarm": ("mark: swarm", cached(f"swarm-{scale}.parquet", swarm.write_flows, scale)),
        "tree": (tree.LOG_SPEC, cached(f"access-{lines}.log", tree.write_log, lines)),
    }


def compiled(text, data):
    (spec := CACHE / "growth.yaml").write_text(text, encoding="utf-8")
    return measure(wakeline("compile", spec, "--data", data, "-o", CACHE / "growth.vg.json"), 1)


def run():
    usual, tenfold = jobs(1), jobs(10)
    for mark in usual:
        peers = {"at the usual size": compiled(*usual[mark])}
        report(f"{mark}: ten times the usual size", compiled(*tenfold[mark]), peers)
