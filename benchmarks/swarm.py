"""5,000 flows among 304 places, and ten times the flows, bundled; and the quality of the bundles.

The peer needs `pip install datashader scikit-image dask`. Both report the time of the bundling
alone, after a small run that loads or compiles their kernels.
"""

import pickle
import sys
import time
from unittest import mock

from benchmarks.harness import CACHE, cached, measure, peer, report, wakeline

FLOWS = 5_000


def write_flows(path, scale):
    from wakeline.sources.synthetic.moves import routes

    flows, places = routes(FLOWS * scale)
    for end in ("origin", "destination"):
        flows[[f"{end}_lat", f"{end}_lon"]] = places.set_index("place").loc[flows[end]].to_numpy()
    flows.to_parquet(path)


def legs_of(spec):
    """The lines, in pixels, that the swarm mark of a spec is asked to route."""
    import wakeline as api
    from wakeline.compilers.marks.arc.layout import tracks
    from wakeline.compilers.marks.swarm.mark import Swarm

    with mock.patch.object(Swarm, "route") as route:
        route.side_effect = lambda legs, _: tracks(legs.start, legs.end)
        api.compile(spec)
    return route.call_args.args[0]


def write_legs(path, flows):
    legs = legs_of({"data": str(flows), "mark": "swarm", "max-bytes": 100_000_000})
    path.write_bytes(pickle.dumps((legs.start, legs.end, legs.count, legs.places)))


def bundle(path):
    from wakeline.compilers.marks.maps.layout.viewport import Legs
    from wakeline.compilers.marks.swarm.mark import Swarm
    from wakeline.grammar.diagnostics import Diagnostics

    start, end, count, places = pickle.loads(path.read_bytes())
    for size in (50, len(count)):
        started = time.perf_counter()
        Swarm().route(
            Legs(count[:size], start[:size], end[:size], count[:size], places), Diagnostics()
        )
    print(time.perf_counter() - started)


def quality(spec):
    """Print what the paper claims for the swarm, for the last view of a spec."""
    from tests.maps import measures
    from wakeline.compilers.marks.arc.layout import control_points, sample
    from wakeline.compilers.marks.swarm.layout.spline import curves
    from wakeline.compilers.marks.swarm.mark import Swarm
    from wakeline.grammar.diagnostics import Diagnostics

    legs, said = legs_of(spec), Diagnostics()
    drawings = {
        "straight lines": measures.straight(legs.start, legs.end),
        "arcs": sample(control_points(legs.start, legs.end), 32),
        "force-directed": curves(Swarm(method="force-directed").paths(legs, said)),
        "boids": curves(Swarm().paths(legs, said)),
    }
    print(f"\n{spec.name}, {said.notes[0]}")
    print(f"  {'':18}{'ink':>10}{'head-on':>10}{'collisions':>12}{'detour':>8}")
    for name, paths in drawings.items():
        print(
            f"  {name:18}{measures.ink(paths):10,}{measures.head_on(paths, legs.count):10.0%}"
            f"{measures.collisions(paths, legs.places):12,}{measures.detour(paths):8.2f}"
        )


def run(scale):
    flows = cached(f"swarm-{scale}.parquet", write_flows, scale)
    legs = cached(f"swarm-{scale}.pickle", write_legs, flows)
    repeats, title = 2 if scale == 1 else 1, f"swarm: {FLOWS * scale:,} flows among 304 places"
    ours = measure([sys.executable, "-m", "benchmarks.swarm", legs], repeats)
    theirs = measure(peer("swarm_hammer", legs), repeats)
    report(f"{title}, whole process", ours, {"hammer_bundle": theirs})
    warm, their_warm = float(ours.output), float(theirs.output)
    print(f"  warm: {warm:.2f} s against {their_warm:.2f} s, a ratio of {warm / their_warm:.2f}")
    spec = flows.with_suffix(".yaml")
    spec.write_text(f"data: {flows.name}\nmark: swarm\n", encoding="utf-8")
    chart = measure(wakeline("compile", spec, "-o", CACHE / "swarm.vg.json"), repeats)
    report(f"{title}, to a chart of those that fit in 1 MB", chart, {})


if __name__ == "__main__":
    from pathlib import Path

    for given in map(Path, sys.argv[1:]):
        (bundle if given.suffix == ".pickle" else quality)(given)
