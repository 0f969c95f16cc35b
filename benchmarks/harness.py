"""Time whole processes, and keep generated data between runs."""

import inspect
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

CACHE = Path(__file__).parent.parent / "build" / "bench"
QUICK = "WAKELINE_BENCH_QUICK"

os.environ["WAKELINE_CACHE_SIZE"] = "0"  # every compile is a first one, except within `caching`


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str


def run_sizes(name, scales):
    """One benchmark at each scale, or once if it has only one size."""
    run = import_module(f"benchmarks.{name}").run
    for arguments in [(scale,) for scale in scales] if inspect.signature(run).parameters else [()]:
        run(*arguments)


def apart(failure, function, *arguments):
    """Call it in a process of its own, since a child's peak memory starts at its parent's."""
    process = multiprocessing.get_context("spawn").Process(target=function, args=arguments)
    process.start()
    process.join()
    if process.exitcode:
        sys.exit(failure)


def cached(name, write, *arguments):
    """The path of a generated file. `write(path, *arguments)` makes it the first time."""
    path = CACHE / name
    if not path.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f"partial-{name}")
        apart(f"could not generate {name}", write, partial, *arguments)
        partial.rename(path)
    return path


def quick():
    return QUICK in os.environ


def measure(command, repeats=3, env=None):
    """The fastest of several runs of a command, with its peak memory and its stdout."""
    command, env = [str(part) for part in command], {**os.environ, **(env or {})}
    return min(_once(command, env) for _ in range(1 if quick() else repeats))


@contextmanager
def caching():
    """The environment for commands that share a cache, which starts empty."""
    with tempfile.TemporaryDirectory(dir=CACHE) as folder:
        yield {"WAKELINE_CACHE_DIR": folder, "WAKELINE_CACHE_SIZE": "2GB"}


def agree(ours, peers):
    """Stop unless each peer printed our answer."""
    if wrong := {name: cost.output for name, cost in peers.items() if cost.output.split() != ours}:
        sys.exit(f"Wakeline's answer is {ours}, but the peers' {wrong}")


def wakeline(*arguments):
    return [sys.executable, "-m", "wakeline", *arguments]


def peer(module, *arguments):
    """A peer is a script in benchmarks/peers."""
    return [sys.executable, Path(__file__).parent / "peers" / f"{module}.py", *arguments]


def report(title, ours, peers):
    """Print our cost and each peer's, with our time as a multiple of theirs."""
    print(f"\n{title}\n  {'':34}{'seconds':>9}{'cpu':>9}{'peak MB':>9}{'Wakeline / it':>15}")
    for name, cost in {"Wakeline": ours, **peers}.items():
        ratio = "" if cost is ours else f"{ours.seconds / cost.seconds:.2f}"
        figures = f"{cost.seconds:9.2f}{cost.cpu_seconds:9.2f}{cost.megabytes:9,.0f}"
        print(f"  {name:34}{figures}{ratio:>15}", flush=True)


def _once(command, env):
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors, env=env)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            sys.exit(f"{' '.join(command)} ended with {process.returncode}:\n{errors.read()}")
        peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
        return Cost(seconds, usage.ru_utime + usage.ru_stime, peak, output.read())
