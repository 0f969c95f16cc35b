"""The documented tables of the released specs, each column reduced to a few numbers."""

import numpy as np
import pandas as pd

import wakeline
from tests.release.frozen import RELEASED, read


def extending(release, template):
    """A user's spec as the release's `new` wrote it: today's template, on data of its own."""
    released = read(RELEASED / release / "templates" / f"{template}.yaml")
    return {"extends": template} | {k: released[k] for k in ("data", "places") if k in released}


def compiled(releases, name):
    """The chart of a gallery piece or a template, by release. Equal specs are compiled once."""
    charts, by_spec = {}, {}
    for release in releases:
        piece = RELEASED / release / "gallery" / f"{name}.yaml"
        written = read(piece if piece.exists() else RELEASED / release / "templates" / piece.name)
        spec = piece if piece.exists() else extending(release, name)
        key = repr(written if piece.exists() else spec)
        if key not in by_spec:
            # Bundling is slow, and no table depends on it.
            mark = written.get("mark")
            is_swarm = isinstance(mark, dict) and mark.get("type") == "swarm"
            by_spec[key] = wakeline.compile(spec, params={"mark.rounds": 1} if is_swarm else {})
        charts[release] = by_spec[key]
    return charts


def observe(chart, values):
    """Today's facts for the tables (`layers`) and columns (`layers.users`) that `values` names."""
    now = {}
    for table in (name for name in values if name in chart.tables):
        frame = chart.table(table)
        if "has" in values[table]:  # only its columns are held
            now[table] = {"has": list(frame.columns)}
            continue
        held = {c: values[f"{table}.{c}"] for c in frame.columns if f"{table}.{c}" in values}
        rough = [column for column, facts in held.items() if "size" in facts]
        now |= summarise(table, frame[list(held)], rough)
    return now


def summarise(table, frame, rough=()):
    """Facts that ignore the order of rows and columns, and whether a count is stored as a float.

    Text, times and whole numbers have a `digest`, and the table's own digest ties them into rows.
    Fractions, and the `rough` columns, have sums: `weighted` ties each value to its row.
    """
    facts, fractions = {}, {}
    rows = np.zeros(len(frame), np.uint64)
    for name in sorted(frame.columns):
        column = frame[name]
        filled = column.notna().to_numpy()
        facts[name] = {"filled": int(filled.sum())}
        if column.dtype.kind == "M":
            values = column.dt.as_unit("us").astype("int64").to_numpy()
        elif column.dtype.kind in "biuf":
            values = column.astype(float).fillna(0).to_numpy() + 0.0  # no negative zero
            if name in rough or (values % 1).any():
                fractions[name] = values
                continue
            facts[name] |= {"sum": int(values.sum())} if filled.any() else {}
        else:
            values = column.astype("string").fillna("").to_numpy(object)
            facts[name]["distinct"] = column.nunique()
        hashes = pd.util.hash_array(values) * filled
        facts[name] = facts[name] | {"digest": _digest(hashes)} if filled.any() else {"filled": 0}
        rows = pd.util.hash_array(rows * np.uint64(31) + hashes + np.uint64(1))
    weights = rows / 2.0**64
    for name, values in fractions.items():
        sums = {"sum": values.sum(), "size": abs(values).sum(), "weighted": values @ weights}
        facts[name] |= {fact: float(f"{value:.9g}") for fact, value in sums.items()}
    whole = {"rows": len(frame), "digest": _digest(rows)}
    if table == "knotlines" and "seller" in frame:  # the one table with a documented order
        whole["first"] = [str(seller) for seller in frame["seller"].head(5)]
    return {table: whole} | {f"{table}.{name}": facts[name] for name in frame.columns}


def _digest(hashes):
    return f"x{int(hashes.sum()) >> 32:08x}"
