"""Compile a knotline chart of synthetic orders, beside pandas with scikit-learn.

Ten times the usual size is the 26 million transactions of the VAET paper.
"""

import json
import sys
import tempfile
from pathlib import Path

from benchmarks import harness

ROWS, LABELS = 2_600_000, 40_000
BULK_SELLER = "7002"
SPEC = """
transforms:
  - saliency:
      label: fake
      features: [amount, quantity, address]
      words: [cash back, credits]
      frequency: 5m
      pair-frequency: true
mark: {type: knotline, interval: 1h, hollow: address}
"""
UNLABELLED = "transforms: [saliency]\nmark: {type: knotline, interval: 1h, hollow: address}\n"


def write(path, rows, labels):
    import pyarrow as pa
    from pyarrow.parquet import write_table

    from wakeline.sources.synthetic.transactions import transactions

    table = pa.Table.from_pandas(transactions(rows, labels=labels), preserve_index=False)
    # As a database would export it: text is text, and not pandas' categories.
    write_table(table, path, row_group_size=500_000, store_schema=False)


def run(scale):
    rows, labels = ROWS * scale, LABELS * scale
    data = harness.cached(f"orders-{rows}.parquet", write, rows, labels)
    repeats = 3 if scale == 1 else 1
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder, "spec.yaml")
        spec.write_text(SPEC, encoding="utf-8")
        ours = harness.measure(harness.wakeline("compile", spec, "--data", data), repeats)
        spec.write_text(UNLABELLED, encoding="utf-8")
        signs = harness.measure(harness.wakeline("compile", spec, "--data", data), repeats)
    theirs = harness.measure(harness.peer("knotline_pandas", data), repeats)
    chart = json.loads(ours.output)
    (sellers,) = (signal["value"] for signal in chart["signals"] if signal["name"] == "sellers")
    (cells,) = (table["values"][0] for table in chart["data"] if table["name"] == "map_cells")
    if [sellers[0], str(len(cells["t"]))] != theirs.output.split():
        sys.exit("Wakeline and pandas disagree about the top seller or the cells of the map")
    title = f"knotline: {rows:,} synthetic transactions, {labels:,} of them labelled"
    harness.report(title, ours, {"pandas and scikit-learn": theirs})
    (first, *_), *_ = (
        s["value"] for s in json.loads(signs.output)["signals"] if s["name"] == "sellers"
    )
    if first != BULK_SELLER:
        sys.exit("with no labels, the order of 220,000 items for ten cents is not at the top")
    harness.report("knotline: the same with no labels", signs, {"Wakeline with labels": ours})
