"""Coopetition at the paper's size: 10 topics, 3 leader groups and 2,192 steps of four hours.

At the usual size there are a million posts and a window every two weeks; at ten times that, ten
million posts and ten times the windows.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks import harness

TOPICS, STEPS, WINDOW, STRIDE = 10, 2_192, 180, 80


def counts_of(scale):
    from wakeline.sources.synthetic.posts import STORY, post_counts

    return post_counts(TOPICS, STEPS, 450 * scale, STORY)


def write_counts(path, scale):
    np.save(path, counts_of(scale))


def write_posts(path, scale):
    from wakeline.sources.synthetic.posts import post_log

    post_log(counts_of(scale), hours=4).to_parquet(path)


def fit(path, window, stride):
    """Print what the peer prints: the CPU seconds of the fits alone, and the powers."""
    import scipy.special  # noqa: F401  # the peer has loaded it too before its clock starts

    from wakeline.transforms.coopetition.model import Attention, fit_windows

    counts, started = np.load(path).transpose(1, 2, 0).astype(float), time.process_time()
    posts, led = counts.sum(axis=0), counts[:-1]
    windows = [slice(start, start + window) for start in range(0, STEPS - window + 1, stride)]
    found = fit_windows(Attention(posts, posts.sum(axis=0), led, led.sum(axis=1)), windows, 0.05)
    power = (found.cooperation - found.competition).sum(axis=2)
    print(json.dumps([time.process_time() - started, power.ravel().tolist()]))


def run(scale):
    stride = STRIDE // scale
    counts = harness.cached(f"river-{scale}.npy", write_counts, scale)
    ours = harness.measure([sys.executable, "-m", "benchmarks.river", counts, WINDOW, stride])
    refit = harness.measure(harness.peer("river_refit", counts, WINDOW, stride), repeats=1)
    (fast, powers), (slow, expected) = json.loads(ours.output), json.loads(refit.output)
    harness.report(f"{len(powers):,} stepwise fits", ours, {"refitting each candidate": refit})
    apart = np.abs(np.subtract(powers, expected)).max()
    print(
        f"  the fits alone: {fast:.2f} s against {slow:.2f} s of CPU, {slow / fast:.0f} times less"
    )
    print(f"  powers differ by at most {apart:.1e}")
    if apart > 1e-6:
        sys.exit("the two methods disagree")

    posts = harness.cached(f"river-{scale}.parquet", write_posts, scale)
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder, "river.yaml")
        model = {"coopetition": {"step": "4h", "window": WINDOW, "stride": stride}}
        spec.write_text(json.dumps({"data": str(posts), "transforms": [model], "mark": "river"}))
        whole = harness.measure(harness.wakeline("compile", spec, "-o", Path(folder, "r.vg.json")))
    counting = harness.measure(harness.peer("river_counts", posts))
    harness.report(
        f"{np.load(counts).sum():,} posts with text, to a chart",
        whole,
        {"DuckDB, counting posts only": counting, "refitting only, from counts": refit},
    )


if __name__ == "__main__":
    fit(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
