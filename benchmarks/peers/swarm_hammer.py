"""Bundle the swarm benchmark's flows with datashader's defaults, and print the warm time."""

import pickle
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from datashader.bundling import hammer_bundle

start, end, count, _ = pickle.loads(Path(sys.argv[1]).read_bytes())
points, numbers = np.unique(np.concatenate([start, end]), axis=0, return_inverse=True)
nodes = pd.DataFrame(points, columns=["x", "y"])
source, target = numbers.reshape(2, -1)
edges = pd.DataFrame({"source": source, "target": target, "weight": count})
for size in (50, len(edges)):
    started = time.perf_counter()
    hammer_bundle(nodes, edges[:size])
print(time.perf_counter() - started)
