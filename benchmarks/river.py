"""Coopetition at the paper's size: 10 topics, 3 leader groups and 2,192 steps of four hours.

At the usual size there are a million posts and a window every two weeks; at ten times that, ten
million posts and ten times the windows. Their words follow Zipf's law, over 100,000 of them.
"""

import csv
import json
import sys
import tempfile
import time
from datetime import timedelta
from pathlib import Path

import numpy as np

from benchmarks import harness

TOPICS, STEPS, WINDOW, STRIDE = 10, 2_192, 180, 80
WORDS = 100_000


def counts_of(scale):
    from wakeline.sources.synthetic.posts import STORY, post_counts

    return post_counts(TOPICS, STEPS, 450 * scale, STORY)


def write_counts(path, scale):
    np.save(path, counts_of(scale))


def write_posts(path, scale):
    """Each post is one to three sentences, and no two are alike."""
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.parquet as pq

    from wakeline.sources.synthetic.posts import post_log

    rng = np.random.default_rng(0)
    log = post_log(counts_of(scale), hours=4).drop(columns="text")
    letters = np.array(list("eeeaaaiioouttnnssrrlldcmphgbfwyvk"))
    sizes = (2 + np.log10(np.arange(1, WORDS + 1)) + rng.integers(0, 4, WORDS)).astype(int)
    words = ["".join(rng.choice(letters, size)) for size in sizes]
    forms = pa.array([*words, *(word.capitalize() for word in words), *(f"{w}." for w in words)])
    zipf = np.cumsum(1 / np.arange(1, WORDS + 1))
    writer = None
    for start in range(0, len(log), 250_000):
        part = log[start : start + 250_000]
        sentences = rng.integers(1, 4, len(part))
        ends = np.r_[0, rng.integers(6, 17, sentences.sum()).cumsum()]
        offsets = ends[np.r_[0, sentences.cumsum()]]
        ranks = np.searchsorted(zipf, rng.random(ends[-1]) * zipf[-1])
        # A fifth of the words come from the same law over a vocabulary of the topic's own.
        topics = np.repeat(part["topic"].cat.codes.to_numpy(np.int64), np.diff(offsets))
        ranks = (ranks + (rng.random(len(ranks)) < 0.2) * 1_000 * (topics + 1)) % WORDS
        ranks[ends[:-1]] += WORDS
        ranks[ends[1:] - 1] += 2 * WORDS
        texts = pc.binary_join(pa.ListArray.from_arrays(offsets, forms.take(ranks)), " ")
        table = pa.Table.from_pandas(part, preserve_index=False).append_column("text", texts)
        writer = writer or pq.ParquetWriter(path, table.schema)
        writer.write_table(table)
    writer.close()


def fit(path, window, stride, calibrated):
    """Print what the peer prints: the CPU seconds of the fits alone, and the powers."""
    import scipy.special  # noqa: F401  # the peer has loaded it too before its clock starts

    from wakeline.transforms.coopetition.chance import calibrate, choose_shifts
    from wakeline.transforms.coopetition.model import Attention, Rules, Study, powers_of

    counts, started = np.load(path).transpose(1, 2, 0).astype(float), time.process_time()
    posts, led = counts.sum(axis=0), counts[:-1]
    windows = [slice(start, start + window) for start in range(0, STEPS - window + 1, stride)]
    attention = Attention(posts, posts.sum(axis=0), led, led.sum(axis=1))
    if calibrated:
        study = Study(attention, windows, Rules())
        fits = calibrate(study, choose_shifts(STEPS, len(windows), timedelta(hours=4))).fits
    else:  # the peer's rules
        study = Study(attention, windows, Rules(public=False, raising=False, calibrated=False))
        every = np.ones((len(windows), TOPICS), bool)
        fits = study.fits(0 * every, every)
    competition, cooperation = powers_of(fits, study)
    power = (cooperation - competition).sum(axis=2)
    print(json.dumps([time.process_time() - started, power.ravel().tolist()]))


def run(scale):
    stride = STRIDE // scale
    counts = harness.cached(f"river-{scale}.npy", write_counts, scale)
    command = [sys.executable, "-m", "benchmarks.river", counts, WINDOW, stride]
    refit = harness.measure(harness.peer("river_refit", counts, WINDOW, stride), repeats=1)
    slow, expected = json.loads(refit.output)
    for rules in ("plain", "calibrated"):
        ours = harness.measure([*command, rules])
        fast, powers = json.loads(ours.output)
        peers = {"refitting each candidate, once": refit}
        harness.report(f"{len(powers):,} {rules} stepwise fits", ours, peers)
        times = f"{slow / fast:.0f} times less"
        print(f"  the fits alone: {fast:.2f} s against {slow:.2f} s of CPU, {times}")
        if rules == "plain":
            apart = np.abs(np.subtract(powers, expected)).max()
            print(f"  powers differ by at most {apart:.1e}")
            if apart > 1e-6:
                sys.exit("the two methods disagree")

    posts = harness.cached(f"river-sentences-{scale}.parquet", write_posts, scale)
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder, "river.yaml")
        model = {"coopetition": {"step": "4h", "window": WINDOW, "stride": stride}}
        spec.write_text(json.dumps({"data": str(posts), "transforms": [model], "mark": "river"}))
        whole = harness.measure(harness.wakeline("compile", spec, "-o", Path(folder, "r.vg.json")))
        counting = harness.measure(harness.peer("river_counts", posts))
        spec.write_text(
            json.dumps({"data": str(posts), "mark": {"type": "river", "details": False}})
        )
        volume = harness.measure(harness.wakeline("table", spec, "volume"), 1).output.splitlines()
    total = sum(float(row["posts"]) for row in csv.DictReader(volume))
    harness.agree([f"{total:.0f}"], {"DuckDB": counting})
    harness.report(
        f"{np.load(counts).sum():,} posts with text, to a chart",
        whole,
        {"DuckDB, counting posts only": counting, "refitting only, from counts": refit},
    )


if __name__ == "__main__":
    fit(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), sys.argv[4] == "calibrated")
