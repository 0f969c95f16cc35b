"""`python -m benchmarks [NAME]... [--size usual|tenfold]`: run each module that has a `run`."""

import argparse
import os
import platform
from pathlib import Path

from benchmarks import harness

SIZES = {"usual": 1, "tenfold": 10}


def main():
    files = sorted(Path(__file__).parent.glob("*.py"))
    names = [file.stem for file in files if "\ndef run(" in file.read_text(encoding="utf-8")]
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(names))
    parser.add_argument("--size", choices=SIZES, help="by default, both")
    options = parser.parse_args()
    if unknown := set(options.names) - set(names):
        parser.error(f"no benchmark {', '.join(unknown)}; choose from {', '.join(names)}")
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}",
        flush=True,
    )
    scales = [SIZES[options.size]] if options.size else list(SIZES.values())
    for name in options.names or names:
        harness.apart(f"the benchmark {name} failed", harness.run_sizes, name, scales)


if __name__ == "__main__":
    main()
