"""`python -m benchmarks [NAME]... [--size usual|tenfold] [--quick]`: each module's `run`."""

import argparse
import os
import platform
from pathlib import Path

from benchmarks import harness

SIZES = {"usual": 1, "tenfold": 10}
BY_NAME_ONLY = ("billion",)


def main():
    files = sorted(Path(__file__).parent.glob("*.py"))
    names = [file.stem for file in files if "\ndef run(" in file.read_text(encoding="utf-8")]
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(names))
    parser.add_argument("--size", choices=SIZES, help="by default, both")
    parser.add_argument("--quick", action="store_true", help="one run each, fewer slow peers")
    options = parser.parse_args()
    if options.quick:
        os.environ[harness.QUICK] = "1"
    if unknown := set(options.names) - set(names):
        parser.error(f"no benchmark {', '.join(unknown)}; choose from {', '.join(names)}")
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}",
        flush=True,
    )
    scales = [SIZES[options.size]] if options.size else list(SIZES.values())
    for name in options.names or [name for name in names if name not in BY_NAME_ONLY]:
        harness.apart(f"the benchmark {name} failed", harness.run_sizes, name, scales)


if __name__ == "__main__":
    main()
